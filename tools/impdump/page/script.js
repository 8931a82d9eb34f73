// Sorts and searches the tables. Text from the wire is only ever set as textContent.
"use strict";

const STEP = 500;
const SEARCHED_FROM = 10;
const collator = new Intl.Collator("en", { numeric: true });

function make(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

// The first rows are elements. Each of the others is a string: 1 or 0 for failed, and its cells.
function rowsOf(section) {
  const shown = Array.from(section.querySelector("tbody").rows, row => ({
    failed: row.className === "failed",
    text: Array.from(row.cells, cell => cell.textContent + "\t").join(""),
  }));
  const data = section.querySelector("script");
  return shown.concat(data === null ? [] : JSON.parse(data.textContent).map(
    line => ({ failed: line[0] === "1", text: line.slice(1) })));
}

// Empty cells come last in both directions.
function sorted(rows, column, isNumber, direction) {
  const keyed = rows.map(row => {
    const cell = row.text.split("\t")[column];
    const key = isNumber ? parseFloat(cell) : cell;
    return { row, key, isEmpty: key === "" || Number.isNaN(key) };
  });
  keyed.sort((a, b) => a.isEmpty || b.isEmpty ? a.isEmpty - b.isEmpty
    : direction * (isNumber ? a.key - b.key : collator.compare(a.key, b.key)));
  return keyed.map(entry => entry.row);
}

function enliven(section) {
  const headings = Array.from(section.querySelectorAll("th"));
  const search = make("input", { type: "search", placeholder: "Search", ariaLabel: "Search" });
  const onlyFailed = make("input", { type: "checkbox" });
  const count = make("output", { className: "note" });
  const more = make("button", { className: "more" }, "Show more");
  let rows = rowsOf(section);
  let limit = STEP;

  function show() {
    const words = search.value.toLowerCase().split(/\s+/).filter(word => word !== "");
    const found = rows.filter(row => (row.failed || !onlyFailed.checked) &&
      words.every(word => (row.folded ??= row.text.toLowerCase()).includes(word)));
    const body = make("tbody");

    for (const row of found.slice(0, limit)) {
      const cells = row.text.split("\t");
      body.append(make("tr", { className: row.failed ? "failed" : "" }, ...headings.map(
        (heading, i) => make("td", { className: heading.className }, cells[i]))));
    }
    section.querySelector("tbody").replaceWith(body);
    tell(found.length);
  }

  function tell(found) {
    count.value = (found > limit ? `The first ${limit} of ` : "") +
      (found < rows.length ? `${found} found among ${rows.length}` : `${rows.length} rows`);
    more.hidden = found <= limit;
  }

  headings.forEach((heading, column) => {
    heading.replaceChildren(make("button", {}, heading.textContent));
    heading.addEventListener("click", () => {
      const ascends = heading.getAttribute("aria-sort") !== "ascending";
      headings.forEach(other => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", ascends ? "ascending" : "descending");
      rows = sorted(rows, column, heading.className === "number", ascends ? 1 : -1);
      show();
    });
  });
  if (rows.length < SEARCHED_FROM && section.id !== "mails") {
    return;
  }

  const controls = make("div", { className: "controls" }, search);
  if (rows.some(row => row.failed)) {
    controls.append(make("label", {}, onlyFailed, " Only failed"));
  }
  controls.append(count);
  controls.addEventListener("input", () => { limit = STEP; show(); });
  more.addEventListener("click", () => { limit *= 2; show(); });
  section.querySelector("h2").after(controls);
  section.append(more);
  tell(rows.length);
}

document.querySelectorAll(".listing").forEach(enliven);
