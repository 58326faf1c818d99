// The planner's words for what the API names.

/** Each goal: its objective, what to tick, a line on it, and the name of its figure. */
export const goals = [
  ["mean:makespan", "Finish everything early", "On average.", "Expected finish"],
  ["p90:makespan", "Allow for bad luck", "Early, 9 times in 10.", "Finish, 9 times in 10"],
  ["sd:makespan", "A predictable finish", "The least spread around it.", "Spread of the finish"],
  ["mean:flowtime", "Get each job out quickly", "The least time in the shop.", "Time in the shop"],
  ["mean:tardiness", "Keep the due dates", "The least lateness, in all.", "Total lateness"],
  ["mean:weighted-tardiness", "Keep the key due dates", "Lateness counts by each job's weight.", "Weighted lateness"],
  ["mean:tardy-jobs", "Few late jobs", "However late they are.", "Late jobs"],
  ["mean:max-tardiness", "No job very late", "The least worst lateness.", "Worst lateness"],
  ["mean:earliness-tardiness", "Just in time", "Neither early nor late.", "Time early or late"],
  ["mean:setup-time", "Little changing over", "The least setup time.", "Setup time"],
  ["mean:customer-importance", "Key customers on time", "By each job's customer level.", "Customer penalty"],
  ["mean:product-importance", "Key products on time", "By each job's product level.", "Product penalty"],
];

/** @param {string} objective */
export const figureName = (objective) => goals.find((goal) => goal[0] === objective)?.[3] ?? objective;

export const spreads = [
  ["fixed", "Not at all", "The times are exact."],
  ["lognormal:cv=0.1", "A little", "Typically 10 % off."],
  ["lognormal:cv=0.25", "A fair amount", "Typically 25 % off."],
  ["lognormal:cv=0.5", "A lot", "Typically 50 % off."],
];

export const roles = [
  ["stage", "Stage"], ["job", "Job name"], ["due", "Due date"], ["release", "Earliest start"], ["weight", "Weight"],
  ["customer", "Customer level"], ["product", "Product level"], ["family", "Setup family"], ["factory", "Factory"],
  ["holding cost", "Holding cost"], ["per unit", "Pieces (multiplies the times)"], ["stage name", "Stage name, in a list"],
  ["time", "Time, in a list"], ["step", "Step, in a list"], ["machine", "Machine, in a list"],
  ["step label", "Operation's name, in a list"], ["wait", "Wait"], ["after", "Comes after these jobs"],
  ["note", "Note"], ["unused", "Leave out"],
];

/** Writes x with as many decimals as show four digits of `like`. @param {number} x */
export function number(x, like = x) {
  const decimals = like === 0 ? 0 : Math.min(Math.max(3 - Math.floor(Math.log10(Math.abs(like))), 0), 4);
  return x.toLocaleString("en-GB", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** Numbers the first jobs of an order, and counts the rest. @param {string[]} jobs */
export function firstJobs(jobs, most = 16) {
  const numbered = jobs.map((job, i) => `${i + 1}. ${job}`);
  return jobs.length > most + 1 ? [...numbered.slice(0, most), `and ${jobs.length - most} more`] : numbered;
}

/** @param {number} n @param {string} noun */
export const count = (n, noun, nouns = `${noun}s`) => `${n.toLocaleString("en-GB")} ${n === 1 ? noun : nouns}`;
