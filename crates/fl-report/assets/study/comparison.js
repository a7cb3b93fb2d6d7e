// Switches the comparison's map between the scenarios.

const choices = document.getElementById("scenarios");

function showChosen() {
  const { value, dataset } = choices.querySelector(":checked");
  const detail = JSON.parse(document.getElementById(`scenario-${value}`).textContent);
  document.getElementById("map").dispatchEvent(new CustomEvent("showplan", { detail }));
  document.getElementById("caption").textContent = dataset.caption;
}

choices.addEventListener("change", showChosen);
showChosen();
