// What the tooltip says of a site, a client or a supplier: a title, and then lines.

import { SHORT } from "./scene.js";
import { figure } from "./style.js";

/** @typedef {import("./scene.js").Scene} Scene */

/** @type {(scene: Scene, target: import("./scene.js").Target) => { x: number, y: number, lines: string[] }} */
export function describe(scene, { site, client, supplier }) {
  const told = (layer, index, tell) => ({ x: layer.x[index], y: layer.y[index], lines: tell(scene, index) });
  if (site !== undefined) return told(scene.sites, site, describeSite);
  return client !== undefined ? told(scene.clients, client, describeClient) : told(scene.supply, supplier, describeSupplier);
}

/** @type {(scene: Scene, site: number) => string[]} */
function describeSite(scene, site) {
  const { id, colour, load, capacity, required, forbidden, tier } = scene.sites;
  if (scene.sites.competitors.has(site)) return [id[site], "Competitor"];
  const limit = capacity[site] === null ? null : figure(capacity[site]);
  const lines =
    colour[site] >= 0
      ? [required.has(site) ? "Required site" : "Open site", `Load ${figure(load[site])}${limit ? ` of ${limit}` : ""}`]
      : [forbidden.has(site) ? "Forbidden site" : scene.open.length ? "Closed site" : "Site", ...(limit ? [`Capacity ${limit}`] : [])];
  if (tier.length) lines[0] += `, tier ${tier[site]}`;
  for (const [end, words] of ["Sends # to", "Gets # from"].entries()) {
    const amounts = scene.transfers.filter((lane) => lane[end] === site).map(([, , amount]) => amount);
    if (amounts.length) lines.push(toSites(words, amounts));
  }
  // The tables are of the last period and every product.
  const changes = scene.is_view ? [] : [...document.querySelectorAll(`tr[data-site="${site}"] .change`)].map(
    ({ parentElement: cell }) => `${cell.dataset.name}: ${[...cell.children].map((part) => part.textContent).join(", ")}`,
  );
  // The site's marker hides a client that stands on it.
  const { clients, sites } = scene;
  const under = clients.x.findIndex((x, client) => x === sites.x[site] && clients.y[client] === sites.y[site]);
  const client = under < 0 || colour[site] < 0 ? [] : [`Client here: ${describeClient(scene, under).join(" · ")}`];
  return [id[site], ...lines, ...changes, ...client];
}

/** @type {(scene: Scene, client: number) => string[]} */
function describeClient(scene, client) {
  const { id, demand, site, cost, captured } = scene.clients;
  const trip = (source, distance) => `${source} · ${scene.distance_pattern.replace("#", figure(distance, 4))}`;
  const parts = [
    ...scene.partsOf(client).map(([site, ...rest]) => [scene.sites.id[site], ...rest]),
    ...scene.directPartsOf(client).map(([supplier, ...rest]) => [`${scene.suppliers[supplier]}, direct`, ...rest]),
  ];
  const sources = parts.map(([source, share, distance]) => {
    const lead = share < 1 ? `${share < 0.001 ? "<0.1" : figure(Math.min(100 * share, 99.9), 3)}% from` : "Served from";
    return `${lead} ${trip(source, distance)}`;
  });
  const nearest = (scene.routes?.of(client) ?? []).map((route) => `Nearest open site: ${trip(scene.sites.id[route.site], route.distance)}`);
  const shortage = sources.length ? ["The rest is unserved"] : [scene.short_name, ...nearest];
  const share = captured[client] ? [`${figure(100 * captured[client], 3)}% captured in all`] : [];
  const costs = cost.length && !scene.is_view ? [`${scene.cost_name} ${figure(cost[client])}`] : [];
  return [id[client], `Demand ${figure(demand[client])}`, ...share, ...sources, ...(site[client] === SHORT ? shortage : []), ...costs];
}

/** @type {(scene: Scene, supplier: number) => string[]} */
function describeSupplier({ supply }, supplier) {
  const amounts = supply.shipments.filter(([from]) => from === supplier).map(([, , amount]) => amount);
  const lines = amounts.length ? [toSites("Ships # to", amounts)] : [];
  if (supply.direct[supplier] > 0) lines.push(`Ships ${figure(supply.direct[supplier])} direct to clients`);
  return [supply.id[supplier], "Supplier", ...(lines.length ? lines : ["Ships nothing"])];
}

/** @type {(words: string, amounts: number[]) => string} As in "Ships 30 to 2 sites". */
function toSites(words, amounts) {
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  return `${words.replace("#", figure(total))} ${amounts.length} ${amounts.length === 1 ? "site" : "sites"}`;
}
