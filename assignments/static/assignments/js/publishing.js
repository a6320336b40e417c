// Conveniences only: without them each save still offers one spare function.
const adder = document.getElementById("add-function");
if (adder) {
  const spare = document.getElementById("spare-function");
  const total = document.getElementById("id_functions-TOTAL_FORMS");
  const most = Number(document.getElementById("id_functions-MAX_NUM_FORMS").value);
  total.value = document.querySelectorAll(".own-function").length;
  adder.hidden = Number(total.value) >= most;
  adder.addEventListener("click", () => {
    const index = Number(total.value);
    const html = spare.innerHTML.replaceAll("__prefix__", index).replace("__number__", index + 1);
    spare.insertAdjacentHTML("beforebegin", html);
    total.value = index + 1;
    adder.hidden = index + 1 >= most;
    spare.previousElementSibling.querySelector("input").focus();
  });
}

for (const button of document.querySelectorAll("[data-tick]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const boxes = button.form.querySelectorAll(`[name="${button.dataset.boxes}"]`);
    for (const box of boxes) box.checked = button.dataset.tick === "all";
  });
}
