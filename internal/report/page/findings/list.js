// The findings in sentences, theme by theme. A long list grows on request.

const themeList = byId("themes", HTMLElement);
const LIST = { themes: 20, first: 4, step: 50, all: 30 };

let themesShown = LIST.themes;
/** @type {Map<number, number>} By theme: how many of its findings are shown, once that has been raised. */
const findingsShown = new Map();

function resetList() {
  themesShown = LIST.themes;
  findingsShown.clear();
}

/** @param {Finding} f */
function countsSentence(f) {
  const seen = f.count === 0 ? "None" : f.count === f.covered && f.count > 1 ? "All" : `${f.kind === "apart" ? "Only " : ""}${whole(f.count)}`;
  return [`${seen} of the ${places(f.covered)} with `, ...listed(f.items.slice(0, -1)), f.count > 1 ? " have " : " has ", ...listed(f.items.slice(-1)), `; chance would give ${rough(f.expected)}.`];
}

/** @param {Finding} f */
function findingRow(f) {
  const open = f === choices.open;
  const button = html("button", { type: "button", id: `finding-${f.id}`, "aria-expanded": String(open) },
    html("span", {}, html("span", { class: "claim" }, ...claim(f), ". "), html("span", { class: "counts quiet" }, ...countsSentence(f))),
    countBar(f, Math.max(f.count, f.expected)));
  button.addEventListener("click", () => openFinding(open ? null : f, button.id));
  return html("div", { class: `finding${open ? " open" : ""}` }, button, open ? evidence(f) : "");
}

/** @param {number} number @param {Finding[]} own */
function themeBlock(number, own) {
  const theme = found.themes[number - 1], kind = own[0].kind;
  const usual = choices.view.length <= LIST.all || own.length === LIST.first + 1 ? own.length : LIST.first;
  const most = findingsShown.get(number) ?? usual, shown = own.filter((f, i) => i < most || f === choices.open);
  const heading = theme ? [html("small", {}, `Theme ${number}, ${kind}`), " ", ...listed(theme.items, "bdi", ", "), theme.more ? ` and ${whole(theme.more)} more` : ""] : ["Pairs that could be chance"];
  return html("section", { class: `theme ${kind}` },
    html("h2", {}, sign(kind), ...heading),
    ...shown.map(findingRow),
    moreButton(String(number), own.length - shown.length, LIST.step, theme ? "finding" : "pair", () => {
      findingsShown.set(number, most + LIST.step);
      drawList(`finding-${own[most].id}`);
    }));
}

/** @param {string} [focus] The id of what has the focus afterwards. */
function drawList(focus) {
  /** @type {Map<number, Finding[]>} */
  const themes = new Map();
  for (const f of choices.view) themes.get(f.theme)?.push(f) ?? themes.set(f.theme, [f]);
  const all = [...themes], shown = all.filter(([number], i) => i < themesShown || number === choices.open?.theme);
  themeList.replaceChildren(...shown.map(([number, own]) => themeBlock(number, own)),
    moreButton("themes", all.length - shown.length, LIST.step, "theme", () => {
      const next = all[themesShown][1][0];
      themesShown += LIST.step;
      drawList(`finding-${next.id}`);
    }));
  if (focus) document.getElementById(focus)?.focus({ preventScroll: true });
}

function setUpList() {
  themeList.addEventListener("keydown", (event) => {
    const buttons = [...themeList.querySelectorAll("button")], at = buttons.findIndex((button) => button === event.target);
    const to = new Map([["ArrowDown", at + 1], ["ArrowUp", at - 1], ["Home", 0], ["End", buttons.length - 1]]).get(event.key);
    if (to === undefined) return;
    event.preventDefault();
    buttons[to]?.focus();
  });
}
