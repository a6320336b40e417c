// Adds a folder picker to the upload form, and checks the limits before anything is sent.
(() => {
  const picker = document.getElementById("folder-picker");
  if (!picker) return;
  const rules = JSON.parse(picker.dataset.rules);
  const form = picker.closest("form");
  const field = form.elements.file;
  const folder = picker.querySelector("input");
  const status = picker.querySelector("[role=status]");
  const alert = picker.querySelector("[role=alert]");

  function problem() {
    const files = [...field.files];
    if (files.length > rules.files) return rules.tooMany;
    return files.reduce((sum, file) => sum + file.size, 0) > rules.bytes ? rules.tooLarge : "";
  }

  function show(message) {
    alert.textContent = message;
    alert.hidden = !message;
  }

  function codeAmong(files) {
    // A virtual environment can have any name, and a student's own files may lie at its top.
    const environments = files
      .filter((file) => file.name === "pyvenv.cfg")
      .map((file) => file.webkitRelativePath.slice(0, -file.name.length));
    const installed = /^(bin|scripts|lib|lib64|include|share|etc)\//i;
    const own = files.filter(({ webkitRelativePath: path }) =>
      !path.split("/").slice(1, -1).some((name) => rules.skipped.includes(name)) &&
      !path.split("venv/").slice(1).some((rest) => installed.test(rest)) &&
      !environments.some((top) => path.startsWith(top) && installed.test(path.slice(top.length))));
    const code = own.filter(({ name }) => /\.(pyw?|ipynb)(\.txt|\.json)?$|\.zip$/i.test(name));
    return code.length ? [...code, ...dataAmong(own.filter((file) => !code.includes(file)), code.length)] : [];
  }

  function dataAmong(files, sent) {
    let room = rules.data.bytes;
    return files
      .filter(({ name }) => name !== "pyvenv.cfg" && rules.data.suffixes.some((end) => name.toLowerCase().endsWith(end)))
      .filter((file) => file.size <= rules.data.each && !file.webkitRelativePath.includes("/."))
      .sort((one, other) => one.size - other.size)
      .slice(0, Math.max(0, Math.min(rules.data.files, rules.files - sent)))
      .filter((file) => (room -= file.size) >= 0);
  }

  picker.querySelector("button").addEventListener("click", () => folder.click());
  folder.addEventListener("change", () => {
    const all = [...folder.files];
    const kept = new DataTransfer();
    for (const file of codeAmong(all)) kept.items.add(file);
    const count = kept.files.length;
    field.files = kept.files;
    const words = { name: all[0]?.webkitRelativePath.split("/")[0], kept: count, skipped: all.length - count };
    status.textContent = count ? rules.chosen.replace(/%\((\w+)\)s/g, (_, key) => words[key]) : "";
    show(count ? problem() : rules.empty);
    folder.value = "";
  });
  field.addEventListener("change", () => {
    status.textContent = "";
    show(problem());
  });
  form.addEventListener("submit", (event) => {
    show(problem());
    if (alert.hidden) return;
    event.preventDefault();
    alert.scrollIntoView({ block: "nearest" });
  });
  form.addEventListener("formdata", ({ formData }) => {
    for (const file of field.files) formData.append("path", file.webkitRelativePath || file.name);
  });

  field.closest(".field").after(picker);
  picker.hidden = false;
})();
