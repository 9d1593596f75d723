// Draws the run that stepper.py wrote into the page. Names only ever become text nodes.
"use strict";
const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const svg = byId("network");
const slider = byId("slider");
const r = run.radius;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function stateAfter(count) {
  const partners = [...run.start.partners];
  const immunized = new Set(run.start.immunized);
  for (const move of run.moves.slice(0, count)) {
    partners[move.player] = move.partners;
    immunized[move.immunized ? "add" : "delete"](move.player);
  }
  const { targets, welfare } = count ? run.moves[count - 1] : run.start;
  return { partners, immunized, targets, welfare };
}

function path(from, to) {
  return from < to ? run.paths[`${from} ${to}`] : [...run.paths[`${to} ${from}`]].reverse();
}

function drawEdge(owner, partner, change) {
  const corners = path(owner, partner);
  const edge = add(svg, "g", { class: `edge ${change}`, "data-ends": `${owner} ${partner}` });
  const line = add(edge, "polyline", { points: corners.join(" ") });
  const size = Math.min(r, 45) * (change ? 1.3 : 1);
  const from = Math.min(1.7 * r, (line.getTotalLength() - size) / 2);
  const [base, tip] = [from, from + size].map((length) => line.getPointAtLength(length));
  const [x, y] = [(tip.y - base.y) / 3, (base.x - tip.x) / 3];
  const head = [tip.x, tip.y, base.x + x, base.y + y, base.x - x, base.y - y];
  add(edge, "polygon", { class: "head", points: head.join(" ") });
}

function drawPlayer(player, kind) {
  const [symbol, name] = [run.symbols[kind], run.names[player]];
  const node = add(svg, "g", { class: `player ${kind}`, transform: `translate(${run.points[player]})` });
  add(node, "title", {}, name);
  node.classList.toggle("chosen", byId("who").value === `${player}`);
  node.onclick = () => choose(byId("who").value === `${player}` ? "" : player);
  add(node, "polygon", { points: symbol.outline.join(" "), fill: symbol.fill });
  if (name.length <= 3) {
    add(node, "text", { fill: symbol.ink, "font-size": r * (name.length < 3 ? 1.1 : 0.8) }, name);
  } else {
    const short = name.length > 14 ? `${name.slice(0, 13)}…` : name;
    add(node, "text", { class: "caption", y: 1.75 * r, "font-size": Math.min(0.7 * r, 40) }, short);
  }
}

function draw(state, move, earlier) {
  svg.replaceChildren();
  const targeted = new Map(state.targets.flatMap(([, players]) => players.map((x) => [x, players])));
  const edges = state.partners.flatMap((partners, owner) => partners.map((x) => [owner, x]));
  for (const [owner, partner] of edges.filter(([x, y]) => targeted.get(x)?.includes(y))) {
    const points = path(owner, partner).join(" ");
    add(svg, "polyline", { class: "region", points, style: `stroke-width: ${0.6 * r}px` });
  }
  for (const [owner, partner] of edges) if (owner !== move?.player) drawEdge(owner, partner, "");
  if (move) {
    const had = earlier.partners[move.player];
    for (const partner of new Set([...had, ...move.partners])) {
      const change = !had.includes(partner) ? "bought" : move.partners.includes(partner) ? "" : "dropped";
      if (change !== "bought" || state !== earlier) drawEdge(move.player, partner, change);
    }
    const [cx, cy] = run.points[move.player];
    add(svg, "circle", { class: "mover", cx, cy, r: 1.6 * r });
  }
  run.names.forEach((_, player) => {
    const exposed = targeted.has(player) ? "targeted" : "vulnerable";
    drawPlayer(player, state.immunized.has(player) ? "immunized" : exposed);
  });
}

function tell(count, state, move, when) {
  const cycling = run.cycleFrom && move?.round >= run.cycleFrom ? ", in the cycle" : "";
  const how = move?.mistake ? ", a mistake" : move?.to - move?.from > 1 ? `, one of ${move.to - move.from} at once` : "";
  const place = move && `Move ${count} of ${run.moves.length}, round ${move.round}${how}${cycling}`;
  byId("place").textContent = place || "The start";
  const hint = run.moves.length ? "The arrow keys step through the moves. Click a player to follow hers." : "Nobody moves.";
  byId("verdict").textContent = move ? `Player ${move.verdict}` : hint;
  for (const id of ["table", "notes", "targets"]) byId(id).replaceChildren();
  move?.table.forEach((cells, index) => {
    const row = add(byId("table"), "tr");
    for (const cell of cells) add(row, index ? "td" : "th", {}, cell);
  });
  for (const note of move?.notes ?? []) add(byId("notes"), "p", {}, note);
  const regions = state.targets.length;
  const attack = `${regions || "no"} targeted region${regions === 1 ? "" : "s"}`;
  byId("attack").textContent = `${when}: welfare ${state.welfare}, ${attack}`;
  for (const [chance, players] of state.targets) {
    add(byId("targets"), "li", {}, `chance ${chance}: ${players.map((x) => run.names[x]).join(", ")}`);
  }
}

// The nearest move in a direction that the chosen player makes. The start belongs to everybody.
function neighbour(direction) {
  const who = byId("who").value;
  for (let count = +slider.value + direction; count >= 0 && count <= run.moves.length; count += direction) {
    if (!count || who === "" || run.moves[count - 1].player === +who) return count;
  }
  return null;
}

// Follow one player's moves, or with "" everybody's.
function choose(player) {
  byId("who").value = player;
  show();
}

function show(count) {
  slider.value = count ?? slider.value;
  count = +slider.value;
  const move = run.moves[count - 1];
  const earlier = stateAfter(move?.from ?? 0);
  const before = byId("before").checked;
  const state = before ? earlier : stateAfter(move?.to ?? 0);
  draw(state, move, earlier);
  tell(count, state, move, !move ? "At the start" : before ? "Before it" : "After it");
  byId("back").disabled = neighbour(-1) === null;
  byId("next").disabled = neighbour(1) === null;
}

const [xs, ys] = [0, 1].map((axis) => run.points.map((point) => point[axis]));
const [width, height] = [xs, ys].map((all) => Math.max(Math.max(...all) - Math.min(...all) + 7 * r, 1500));
const [middleX, middleY] = [xs, ys].map((all) => (Math.max(...all) + Math.min(...all)) / 2);
svg.setAttribute("viewBox", [middleX - width / 2, middleY - height / 2, width, height].join(" "));
const movers = new Set(run.moves.map((move) => move.player));
run.names.forEach((name, player) => {
  add(byId("who"), "option", { value: player }, movers.has(player) ? name : `${name} (never moves)`);
});
slider.max = run.moves.length;
byId("back").onclick = () => show(neighbour(-1));
byId("next").onclick = () => show(neighbour(1));
slider.oninput = byId("before").onchange = byId("who").onchange = () => show();
document.onkeydown = (event) => {
  const target = { ArrowLeft: neighbour(-1), ArrowRight: neighbour(1), Home: 0, End: run.moves.length };
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "b" && event.target !== byId("who")) byId("before").click();
  if (event.key in target) {
    event.preventDefault();
    show(target[event.key]);
  }
};
show(0);
