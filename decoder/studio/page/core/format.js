// Numbers in words.

/** It is rounded down, so that a sentence just under the threshold never seems to reach it. */
export const percent = (share) => `${Math.floor(100 * share + 1e-9)}%`;

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
