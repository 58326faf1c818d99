// Joins the steps: jobs, what was read, aims, search, plan.
import * as api from "./api.js";
import { offerAims, request, setUpAims } from "./aims.js";
import { showError, input, part } from "./dom.js";
import { setUpJobs } from "./jobs.js";
import { dropPlan, setUpPlan, showPlan } from "./plan.js";
import { currentFile, readFile, setUpReading } from "./reading.js";
import { abandonSearch, search, searching } from "./search.js";

/** @param {SubmitEvent} event */
async function solve(event) {
  event.preventDefault();
  if (searching()) return;
  showError("solve-problem");
  try {
    const { shop, options } = request();
    const found = await search({ file: currentFile(), shop, options }, options.objectives?.[0]);
    if (found) showPlan(found);
  } catch (error) {
    showError("solve-problem", error);
    part("solve").focus();
  }
}

async function start() {
  let about;
  try {
    about = await api.about();
  } catch (error) {
    const locked = error instanceof api.Refusal && error.code === "unauthorized";
    const tried = input("token").value !== "";
    showError("page-problem", !locked ? error : tried ? "That is not the token." : undefined);
    part("sign-in").hidden = !locked;
    input("token").focus();
    return;
  }
  showError("page-problem");
  part("sign-in").hidden = true;
  part("version").textContent =
    `flowcast ${about.version}. Your file goes only to the computer that serves this page, and is not saved there.`;
  setUpJobs(about, readFile);
  setUpReading((summary, isNewFile) => {
    abandonSearch();
    dropPlan();
    offerAims(summary, isNewFile);
  });
  setUpAims(about);
  setUpPlan(about);
  part("aims").onsubmit = solve;
}

part("sign-in").onsubmit = (event) => {
  event.preventDefault();
  api.signIn(input("token").value);
  void start();
};
addEventListener("pagehide", abandonSearch);
void start();
