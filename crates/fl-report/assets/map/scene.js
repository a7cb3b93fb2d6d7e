// The map's data, made ready to draw. Its columns are described in src/page/map.rs.

/** Values of a site's `colour` and a client's `site` that are not positions. */
const NONE = -1;
const SHORT = -2;

const INK = "#18212b";
const MUTED = "#5c6774";
const GREY = "#7d8792";
const RED = "#b92b35";

function prepareScene(data) {
  const projection = data.is_geographic ? globe : plane;
  const { sites, clients } = data;
  for (const layer of [sites, clients]) {
    layer.x = Float64Array.from(layer.x, projection.x);
    layer.y = Float64Array.from(layer.y, projection.y);
  }
  clients.site = Int32Array.from(clients.site);
  const positions = [...sites.id.keys()];
  const open = positions.filter((site) => sites.colour[site] >= 0);
  open.sort((a, b) => sites.load[b] - sites.load[a]);
  const largest = clients.demand.reduce((most, demand) => Math.max(most, demand), 0);
  const isUniform = clients.demand.every((demand) => demand === largest);
  clients.size = Float32Array.from(clients.demand, (demand) =>
    isUniform ? 0.25 : Math.sqrt(demand / largest),
  );
  clients.meanArea = clients.size.reduce((sum, size) => sum + size * size, 0) / clients.size.length;
  return {
    ...data,
    open,
    closed: positions.filter((site) => sites.colour[site] < 0),
    sharesOf: groupShares(data.shares),
    territories: territories(data, open),
    colourOf: (site) => (site >= 0 ? data.palette[sites.colour[site]] : site === SHORT ? RED : GREY),
  };
}

/** For each client that is split or short: its `[site, share, distance]` parts. */
function groupShares(shares) {
  const groups = new Map();
  for (const [client, ...part] of shares) {
    if (!groups.has(client)) groups.set(client, []);
    groups.get(client).push(part);
  }
  return groups;
}

/** The convex hull of each open site and its clients. */
function territories({ sites, clients, is_geographic }, open) {
  const members = new Map(open.map((site) => [site, [[sites.x[site], sites.y[site]]]]));
  clients.site.forEach((site, client) => {
    // A client reached the other way round the globe would stretch the hull across the map.
    if (site < 0 || (is_geographic && Math.abs(clients.x[client] - sites.x[site]) > 0.5)) return;
    members.get(site).push([clients.x[client], clients.y[client]]);
  });
  return new Map([...members].map(([site, points]) => [site, convexHull(points)]));
}

/** Andrew's monotone chain. */
function convexHull(points) {
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const chain = () => {
    const kept = [];
    for (const point of points) {
      while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  const lower = chain();
  points.reverse();
  return lower.concat(chain());
}

/** The site, or else the client, nearest to a point of the screen and within `reach` of it. */
function pick(scene, view, x, y, reach) {
  const [worldX, worldY] = [view.worldX(x), view.worldY(y)];
  const nearest = (layer, candidates) => {
    let best = { index: -1, square: (reach / view.scale) ** 2 };
    for (const index of candidates) {
      const square = (layer.x[index] - worldX) ** 2 + (layer.y[index] - worldY) ** 2;
      if (square < best.square) best = { index, square };
    }
    return best;
  };
  const open = nearest(scene.sites, scene.open);
  if (open.index >= 0) return { site: open.index };
  const closed = nearest(scene.sites, scene.closed);
  const client = nearest(scene.clients, scene.clients.x.keys());
  // A site that stands on a client is found by pointing at its corner.
  const isOnClient = client.square === closed.square && client.square < (4 / view.scale) ** 2;
  if (closed.index >= 0 && closed.square <= client.square && !isOnClient) return { site: closed.index };
  return client.index >= 0 ? { client: client.index } : null;
}
