// What becomes of a measured recording at some threshold, and whether that is better than before.

// Turning other speech away ranks below a right answer, so adding it to the grammar is a gain.
export const OUTCOMES = {
  right: { label: "Right", tone: "good", rank: 2 },
  turnedAway: { label: "Rightly rejected", tone: "", rank: 1 },
  missed: { label: "Missed", tone: "doubtful", rank: 1 },
  wrong: { label: "Wrongly accepted", tone: "bad", rank: 0 },
};
const UNREADABLE = { label: "Unreadable", tone: "bad", rank: null };

export function outcomeOf(row, threshold) {
  if (row.error) return UNREADABLE;
  const isAccepted = row.isWhole && (row.confidence ?? 1) >= threshold;
  if (isAccepted) return row.isRight ? OUTCOMES.right : OUTCOMES.wrong;
  return row.isOtherSpeech ? OUTCOMES.turnedAway : OUTCOMES.missed;
}

/** 1 for better, -1 for worse, and 0 for the same or for nothing to compare. */
export function changeOf(row, earlier, threshold) {
  if (!row || !earlier || row.error || earlier.error) return 0;
  return Math.sign(outcomeOf(row, threshold).rank - outcomeOf(earlier, threshold).rank);
}
