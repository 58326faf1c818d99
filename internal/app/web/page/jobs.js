// Step 1: a file, pasted cells or an example.
import { send } from "./api.js";
import { showError, find, input, make, part } from "./dom.js";

/** @param {Blob} blob @returns {Promise<string>} */
function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1] ?? "");
    reader.onerror = () => reject(new Error("The file cannot be opened. Choose a file, and not a folder."));
    reader.readAsDataURL(blob);
  });
}

/**
 * @param {import("./api.js").About} about
 * @param {(file: import("./api.js").ShopFile) => Promise<void>} read
 */
export function setUpJobs(about, read) {
  /** @param {string} name @param {Blob | Promise<Blob>} content */
  async function take(name, content) {
    showError("jobs-problem");
    try {
      const blob = await content;
      if (blob.size > about.limits.file_bytes) {
        throw new Error(`${name} is larger than the ${about.limits.file_bytes / 2 ** 20} MiB that this page takes. ` +
          "Keep only the sheet of jobs, or use the command line.");
      }
      await read({ name, data: await base64(blob) });
    } catch (error) {
      showError("jobs-problem", error);
    }
  }

  const picker = input("file");
  part("browse").onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    if (file) void take(file.name, file);
    picker.value = ""; // so that the same file, once mended, can be chosen again
  };

  // A file dropped anywhere counts, since the browser would leave the page to show it.
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    part("drop").classList.add("over");
  };
  document.ondragleave = () => part("drop").classList.remove("over");
  document.ondrop = (event) => {
    part("drop").classList.remove("over");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    void take(file.name, file);
  };

  const cells = find("cells", HTMLTextAreaElement);
  const takeCells = () => void take("Pasted cells", new Blob([cells.value]));
  part("read-cells").onclick = takeCells;
  cells.onpaste = () => cells.value === "" && setTimeout(takeCells);

  part("examples").replaceChildren(...about.examples.map((example) => make("button", {
    type: "button",
    value: example.name,
    onclick: () => take(example.name, send("GET", `/examples/${example.name}`).then((response) => response.blob())),
  }, example.title, make("small", {}, example.about))));
  part("jobs").hidden = false;
}
