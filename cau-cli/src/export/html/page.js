"use strict";
// A record's text is only ever read and written as text, never as markup.

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const timeOf = (element) => Number(element.dataset.time);

function unfoldTo(element) {
  // A summary shows even while its own details are folded.
  const summary = element.closest("summary");
  const start = summary ? summary.parentElement : element;
  for (let parent = start.parentElement; parent; parent = parent.parentElement) {
    if (parent.localName === "details") parent.open = true;
  }
}

function bringIntoView(element) {
  unfoldTo(element);
  element.style.scrollMarginTop = `${byId("controls").offsetHeight + 12}px`;
  element.scrollIntoView({ block: "nearest" });
}

// The slider steps through one story at a time.

const slider = byId("slider");
const player = { story: null, steps: [], snapshots: [] };

function play(story) {
  if (story === player.story) return;
  player.story?.classList.remove("playing");
  player.steps.forEach((step) => step.classList.remove("current", "later"));
  story.classList.add("playing");
  Object.assign(player, { story, steps: all(".step", story), snapshots: all(".observed pre", story) });
  for (const link of all("#picture a")) {
    link.classList.toggle("playing", link.getAttribute("href") === `#${story.id}`);
  }
  slider.max = Math.max(player.steps.length, 1);
  slider.value = slider.max;
  slider.disabled = player.steps.length === 0;
  byId("observing").hidden = player.snapshots.length === 0;
  // The box keeps the height of its final text, so that the steps under it do not move.
  byId("observations").style.height = "";
  showPosition();
  byId("observations").style.height = `${byId("observations").offsetHeight}px`;
}

function showPosition() {
  const { story, steps, snapshots } = player;
  const index = slider.valueAsNumber - 1;
  const title = story.querySelector("strong").textContent;
  const position = steps.length ? `${title}: step ${index + 1} of ${steps.length}` : `${title}: no steps`;
  byId("position").textContent = position;
  slider.setAttribute("aria-valuetext", `${position}. ${steps[index]?.lastChild.textContent ?? ""}`);
  const now = index + 1 < steps.length ? timeOf(steps[index]) : Infinity;
  byId("observations").textContent = snapshots.findLast((text) => timeOf(text) <= now)?.textContent ?? "";
}

function goTo(number) {
  slider.value = number;
  const index = slider.valueAsNumber - 1;
  player.steps.forEach((step, place) => {
    step.classList.toggle("current", place === index);
    step.classList.toggle("later", place > index);
  });
  showPosition();
}

function moveBy(distance) {
  goTo(slider.valueAsNumber + distance);
  const step = player.steps[slider.valueAsNumber - 1];
  if (step) bringIntoView(step);
}

slider.addEventListener("input", () => moveBy(0));
byId("back").addEventListener("click", () => moveBy(-1));
byId("forward").addEventListener("click", () => moveBy(1));

byId("stories").addEventListener("click", ({ target }) => {
  const story = target.closest(".story");
  if (!story || !getSelection().isCollapsed) return;
  play(story);
  const step = target.closest("div.step");
  if (step) goTo(player.steps.indexOf(step) + 1);
});

// The search marks every match, and unfolds the way to it.

const search = { matches: [], index: 0 };

function unmark(element) {
  all("mark", element).forEach((mark) => mark.replaceWith(mark.textContent));
  element.normalize();
  element.classList.remove("found");
}

function mark(element, pattern) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes) {
    const pieces = node.data.split(pattern).map((piece, place) => {
      if (place % 2 === 0) return piece;
      return Object.assign(document.createElement("mark"), { textContent: piece });
    });
    node.replaceWith(...pieces);
  }
}

function showMatch(index) {
  const { matches } = search;
  matches[search.index]?.classList.remove("found");
  search.index = matches.length ? (index + matches.length) % matches.length : 0;
  const match = matches[search.index];
  const nothing = byId("search").value ? "No matches" : "";
  byId("matches").value = match ? `${search.index + 1} of ${matches.length}` : nothing;
  match?.classList.add("found");
  if (match) bringIntoView(match);
}

byId("search").addEventListener("input", ({ target }) => {
  search.matches.forEach(unmark);
  const pattern = new RegExp(`(${target.value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i");
  search.matches = target.value ? all(".text").filter((text) => pattern.test(text.textContent)) : [];
  for (const match of search.matches) {
    mark(match, pattern);
    unfoldTo(match);
  }
  showMatch(0);
});

byId("search").addEventListener("keydown", ({ key, shiftKey }) => {
  if (key === "Enter") showMatch(search.index + (shiftKey ? -1 : 1));
});

// Choosing an input lights up the steps that it fed.

// Unfolding the way to more would bury the story under one loop.
const MOST_UNFOLDED = 12;

function clearChoice() {
  all("[aria-pressed=true]").forEach((input) => input.setAttribute("aria-pressed", false));
  all(".choosing, .fed, .leads").forEach((element) => element.classList.remove("choosing", "fed", "leads"));
  byId("choice").hidden = true;
}

function isFedBy(step, row) {
  const stretches = step.dataset.fed.split(" ").map((stretch) => stretch.split("-").map(Number));
  return stretches.some(([start, end]) => start <= row && row < end);
}

function choose(input) {
  const wasChosen = input.getAttribute("aria-pressed") === "true";
  clearChoice();
  if (wasChosen) return;
  const story = byId(input.parentElement.dataset.story);
  const row = [...input.parentElement.children].indexOf(input);
  const fed = all(".step[data-fed]", story).filter((step) => isFedBy(step, row));
  for (const step of fed) {
    step.classList.add("fed");
    for (let parent = step.parentElement; parent !== story; parent = parent.parentElement) {
      parent.firstElementChild.classList.add("leads");
    }
  }
  input.setAttribute("aria-pressed", true);
  story.classList.add("choosing");
  const { path } = input.dataset;
  const shown = all(".step:not(.more)", story).length;
  // What a host function reads from a value that is not recorded leaves no trace of where it came from.
  const count = fed.length ? `${path} fed ${fed.length} of the ${shown} steps shown` : `No step shown is traced to ${path}`;
  byId("fed").value = input.classList.contains("idle") ? `The result does not depend on ${path}` : count;
  byId("choice").hidden = false;
  if (fed.length <= MOST_UNFOLDED) fed.forEach(unfoldTo);
  if (fed.length) bringIntoView(fed[0]);
}

for (const input of all(".traced > [data-path]")) {
  Object.assign(input, { tabIndex: 0 }).setAttribute("role", "button");
  input.setAttribute("aria-pressed", false);
  input.addEventListener("click", () => getSelection().isCollapsed && choose(input));
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose(input);
  });
}

byId("clear").addEventListener("click", clearChoice);
all("#advice").forEach((advice) => (advice.hidden = false));

// Folding, and links to what may be folded.

function foldAll(open) {
  all("#stories details").forEach((details) => (details.open = open || details.id === "unit-0"));
}

byId("unfold").addEventListener("click", () => foldAll(true));
byId("fold").addEventListener("click", () => foldAll(false));

for (const link of all('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const target = byId(link.getAttribute("href").slice(1));
    const isStory = target.classList.contains("story");
    if (isStory) {
      target.open = true;
      play(target);
    }
    const focused = isStory ? target.firstElementChild : Object.assign(target, { tabIndex: -1 });
    bringIntoView(target);
    focused.focus({ preventScroll: true });
  });
}

byId("controls").hidden = false;
play(byId("unit-0"));
byId("picture").scrollLeft = (byId("picture").scrollWidth - byId("picture").clientWidth) / 2;
