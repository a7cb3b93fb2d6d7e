// The slider of periods and the filter of products. Each choice lays some columns over the plan.

import { byId } from "./style.js";

export class Views {
  /** @param {() => void} onChange */
  constructor(onChange) {
    /** The reader's choices, by name, so that they outlast a change of plan. */
    Object.assign(this, { periods: [], products: [], period: null, product: null, known: new Map() });
    byId("period").oninput = ({ target }) => {
      this.period = this.periods[target.value];
      onChange();
    };
    byId("product").onchange = ({ target }) => {
      this.product = this.products[target.selectedIndex - 1];
      onChange();
    };
  }

  /**
   * Sets the controls for `plan`, and gives it as they show it. At first that is the last period and
   * every product, which is `plan` itself.
   * @type {(plan: object) => object}
   */
  of(plan) {
    const { periods = [], products = [], each = [] } = plan.views ?? {};
    Object.assign(this, { periods, products });
    const period = periods.includes(this.period) ? periods.indexOf(this.period) : Math.max(periods.length - 1, 0);
    const product = products.indexOf(this.product) + 1;
    Object.assign(byId("period"), { max: periods.length - 1, value: period, ariaValueText: periods[period] });
    byId("period-name").textContent = periods[period];
    byId("period").parentElement.hidden = periods.length < 2;
    byId("product").replaceChildren(...["All products", ...products].map((name, at) => new Option(name, at, false, at === product)));
    byId("product").hidden = products.length < 2;
    const view = each[period * (products.length + 1) + product];
    // A printed page has no controls to say it.
    const names = [periods[period], products[product - 1]].filter(Boolean);
    byId("view-name").textContent = names.length ? `Shown: ${names.join(", ")}.` : "";
    if (!view) return plan;
    const [sites, clients, supply] = ["sites", "clients", "supply"].map((layer) => plan[layer] && { ...plan[layer], ...view[layer] });
    return { ...plan, ...view, sites, clients, supply, routes: null };
  }

  /**
   * The sites' colours, which are the same in every view of one plan.
   * @type {(scene: import("./scene.js").Scene, isNewPlan: boolean) => number[]}
   */
  colours({ sites, open }, isNewPlan) {
    if (isNewPlan) this.known = new Map(open.map((site) => [site, sites.colour[site]]));
    return sites.colour.map((own, site) => (own < 0 ? own : (this.known.get(site) ?? own)));
  }
}
