// Making a speaker's profile from the kept recordings.

import { byId, fill, notice } from "../core/dom.js";
import { counted } from "../core/format.js";
import { choose } from "../core/state.js";
import { measuring } from "./kept.js";

export function startProfile() {
  byId("adapt").onclick = () => {
    fill(byId("profile-report"));
    measuring.run("Learning from the recordings", adapt, null);
  };
  byId("run-all").addEventListener("click", () => fill(byId("profile-report")));
}

async function adapt(job) {
  const report = await job("adapt");
  const message =
    `The profile is saved as ${report.profile}, and is in use. Of ` +
    `${counted(report.recordings, "recording")}, each tested without learning from it, ` +
    `${report.right_before} were right before and ${report.right_after} after. ` +
    `Wrong accepts were ${report.wrong_before} before and ${report.wrong_after} after. ` +
    "Running them again will flatter the profile, since it has now heard them all.";
  const warnings = report.warnings.map((warning) => notice("doubtful", warning));
  fill(byId("profile-report"), notice("good", message), warnings);
  choose({ useProfile: true });
}
