// Sessions and dates in words, and what is typed about a session.

const KINDS = { reference: "Reference effort", calibration: "Calibration step", glove: "Glove trial", trunk: "Trunk task" };
const VERDICTS = { fatigue: "Fatigue", none: "No fatigue", undecided: "Undecided" };

export const count = (amount, noun) => `${amount.toLocaleString()} ${noun}${amount === 1 ? "" : "s"}`;

export const day = (moment) => new Date(moment).toLocaleDateString([], { dateStyle: "medium" });

export const dayAndTime = (moment) => new Date(moment).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export const verdictOf = ({ verdict }) => VERDICTS[verdict] ?? "";

/** Such as "curl, left, 10 kg". */
export const exerciseOf = ({ exercise, side, load, load_unit }) =>
  [exercise || "Unnamed", side, load != null && `${load} ${load_unit}`.trim()].filter(Boolean).join(", ");

export function workOf({ kind, summary, error, step }) {
  if (kind in KINDS) return step ? `${KINDS[kind]}: ${step}` : KINDS[kind];
  if (!summary) return error ? "Cannot be analysed" : "Not analysed yet";
  const { sets, reps, hold_s } = summary;
  const work = [reps && count(reps, "repetition"), hold_s && `Held ${Math.round(hold_s)} s`].filter(Boolean);
  return work.length ? work.join(". ") + (sets > 1 ? ` in ${sets} sets` : "") : "No set found";
}

export const numberOrNull = (text) => (text ? Number(text) : null);

export const names = (text = "") => text.split(",").map((name) => name.trim()).filter(Boolean);

export const labelsOf = ({ exercise, muscles, side, load, load_unit = "" }) =>
  ({ exercise, muscles: names(muscles), side, load: numberOrNull(load), load_unit });
