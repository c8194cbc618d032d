/* What a cell, a candidate, a turbine, an operating farm and a mast say when they are selected. */

const SIGMAS_TO_P90 = 1.2816;

function card(title, lead, rows, cautions, notes = []) {
  const body = rows.filter(Boolean).map(([name, value]) => element(
    "tr", "", element("th", "", name), element("td", "", element("bdi", "", value)),
  ));
  return element(
    "div", "gw-popup",
    element("h2", "", element("bdi", "", title)),
    element("p", "gw-small", lead),
    ...cautions.filter(Boolean).map((text) => element("p", "gw-caution", text)),
    element("table", "", ...body),
    element("p", "gw-small", notes.join(" ")),
  );
}

const extrapolation = (data) => `Extrapolation: no ${data.evidence} is near, so this rests on the background wind.`;
const gwh = (mwh) => figure(mwh / 1000, mwh < 1e5 ? 1 : 0);
const costWords = (costs) => (costs.changed ? "your costs" : "assumed costs");
const curtailmentNotes = (costs, data) => [`Yield and costs assume ${curtailmentWords(costs)}.`, data.curtailment.note];

/* The row of the LCOE at the operating farms' shortfall, if they have one. */
function curtailedRow(lcoe, costs, data) {
  const { curtailment } = data;
  if (curtailment.lcoe_factor === null) return null;
  const cost = dollars(atShortfall(lcoe, costs, data), 1);
  return [`LCOE at ${percent(curtailment.fleet_shortfall)} loss`, `${cost} USD/MWh`];
}

/* The row of the nearest mast or operating farm, if the project has any. */
const nearestRow = (title, name, metres) => name && [title, `${name}, ${kilometres(metres)}`];

function nearestTo(at, title, places) {
  if (!places.length) return null;
  const place = places.reduce((a, b) => (at.distanceTo(b) < at.distanceTo(a) ? b : a));
  return nearestRow(title, place.name, at.distanceTo(place));
}

function cellCard(at, costs, data) {
  const { lat, lng } = at.wrap();
  const title = `${lat.toFixed(4)}, ${lng.toFixed(4)}`;
  const { sheet, index } = cellAt(data.sheets, at) ?? {};
  if (!sheet) return card(title, "Outside the mapped area.", [], []);
  const value = (name) => reader(sheet, name, costs)(index);
  const [speed, sigma, bits] = ["mean_speed", "speed_uncertainty", "excluded_by"].map(value);
  const spread = Math.exp(SIGMAS_TO_P90 * sigma);
  const reasons = data.rules.filter((rule) => excludes(rule, sheet, index));
  const lead = `A cell of ${figure(sheet.size)} m, at a height of ${data.hubHeight} m and ${costWords(costs)}.`;
  return card(title, `${lead} A range has an 80% chance.`, [
    ["Mean speed", `${figure(speed, 2)} m/s`],
    ["Speed range", `${figure(speed / spread, 1)} to ${figure(speed * spread, 1)} m/s`],
    ["LCOE", `${dollars(value("lcoe"), 1)} USD/MWh`],
    ["LCOE range", `${dollars(value("lcoe_p10"))} to ${dollars(value("lcoe_p90"))} USD/MWh`],
    curtailedRow(value("lcoe"), costs, data),
    ["Wind class at 50 m", `${value("wind_class")} (${data.classNames[value("wind_class") - 1]})`],
    ["Power density", `${figure(value("power_density"))} W/m²`],
    ["Net capacity factor", percent(value("capacity_factor"), 1)],
    ["Speed uncertainty", percent(sigma, 1)],
    ["Shear exponent", figure(value("shear_exponent"), 3)],
    ["Roughness", `${+value("roughness").toPrecision(2)} m`],
    ["Elevation", `${figure(value("elevation"))} m`],
    ...data.added.map(({ key, title, labels }) => [title, labels[value(key)] ?? "No value"]),
    nearestTo(at, "Nearest mast", data.masts.filter((mast) => !mast.modelled)),
    nearestTo(at, "Nearest farm", data.operatingFarms),
  ], [
    ...reasons.map(({ rule, description }) => `Excluded (${rule}): ${description}.`),
    bits < 0 && "Available, but too near an exclusion or the region's edge for a candidate.",
    value("mast_support") < data.supported && extrapolation(data),
  ], curtailmentNotes(costs, data));
}

function farmCard(farm, costs, data) {
  const lcoe = (assumed) => assumed && costs.farmFactor(farm) * assumed;
  const [p50, p90] = [farm.annual_energy_mwh, farm.annual_energy_p90_mwh].map((mwh) => gwh(costs.energy * mwh));
  const fixed = (row) => !costs.changed && row;
  const lead = [farm.zone, farm.province, `${+farm.capacity_mw.toFixed(2)} MW on ${figure(farm.area_km2, 1)} km²`];
  const years = farm.simple_payback_years;
  const isLaidOut = farm.turbines.length > 0;
  const millions = (usd) => `${figure(usd / 1e6, 1)} million USD`;
  return card(`Candidate ${farm.place}: ${farm.name}`, `${lead.filter(Boolean).join(", ")}, at ${costWords(costs)}.`, [
    ["LCOE, P50 / P90", `${dollars(lcoe(farm.lcoe), 1)} / ${dollars(lcoe(farm.lcoe_p90), 1)} USD/MWh`],
    curtailedRow(lcoe(farm.lcoe), costs, data),
    costs.changed && ["Rank at assumed costs", `${farm.rank}`],
    ["Mean speed", `${figure(farm.mean_speed, 2)} m/s ± ${percent(farm.speed_uncertainty)}`],
    ["Wind class at 50 m", `${farm.wind_class}`],
    ["Yearly P50 / P90", `${p50} / ${p90} GWh`],
    ["Turbines", isLaidOut ? `${farm.turbines.length}, on ${farm.hub_height_m} m towers` : "not laid out"],
    ["Wake loss", `${percent(farm.wake_loss, 1)}${isLaidOut ? "" : ", flat and assumed"}`],
    farm.neighbour_wake_loss >= 0.0005 && ["Neighbours' wakes", percent(farm.neighbour_wake_loss, 1)],
    ["Connection", farm.connection_usd === null ? "left out" : millions(costs.connection * farm.connection_usd)],
    fixed(["Below the tariff", `${chance(farm.probability_below_tariff)} likely`]),
    fixed([`Among the best ${data.top}`, `${chance(farm.top_share)} likely`]),
    fixed(["NPV", millions(farm.npv)]),
    fixed(["Simple payback", years === null ? "never" : `${figure(years, 1)} years`]),
    nearestRow("Nearest mast", farm.nearest_mast, farm.nearest_mast_distance),
    nearestRow("Nearest farm", farm.nearest_operating_farm, farm.nearest_operating_farm_distance),
  ], [farm.note, farm.basis === "unmeasured" && extrapolation(data)], [
    farm.connection_note, ...curtailmentNotes(costs, data),
  ]);
}

function turbineCard(farm, turbine, costs) {
  const { lat, lng } = L.latLng(turbine.at).wrap();
  return card(`Turbine ${turbine.label}`, `Proposed for candidate ${farm.place}, ${farm.name}. ${farm.turbine}.`, [
    ["Position", `${lat.toFixed(5)}, ${lng.toFixed(5)}`],
    ["Elevation", `${figure(turbine.elevation)} m`],
    ["Speed without wakes", `${figure(turbine.mean_speed, 2)} m/s at ${farm.hub_height_m} m`],
    ["Wake loss", percent(turbine.wake_loss, 1)],
    ["Neighbours' wakes", percent(turbine.neighbour_wake_loss ?? 0, 1)],
    ["Yearly P50", `${figure(costs.energy * turbine.annual_energy_mwh / 1000, 2)} GWh`],
  ], [], [`The yield assumes ${curtailmentWords(costs)}.`]);
}

const operatingFarmCard = (farm) => card(farm.name, farm.lead, farm.rows, farm.cautions, farm.notes);

function nextMastCard(mast) {
  return card(`Next mast ${mast.rank}: ${mast.name}`, `${mast.lat.toFixed(4)}, ${mast.lon.toFixed(4)}`, [
    ["Mean speed", `${figure(mast.mean_speed, 1)} m/s ± ${percent(mast.speed_uncertainty)}`],
    ["Doubt about cheap land", `${percent(mast.variance_removed)} less variance`],
    nearestRow("Nearest mast", mast.nearest_mast, mast.nearest_mast_distance),
  ], []);
}

function mastCard(mast, hasReports) {
  const made = Object.assign(document.createElement("div"), { innerHTML: mast.card });
  if (!hasReports) made.querySelector(".gw-links")?.remove();
  return made;
}

/* The box that shows one card. It stands at the map's edge, so that it hides nothing selected. */
function addCardBox(map, onClose) {
  const container = map.getContainer();
  const closer = Object.assign(element("button", "gw-close", "×"), { type: "button", ariaLabel: "Close" });
  const body = element("div", "");
  const box = Object.assign(element("section", "gw-card", closer, body), {
    hidden: true, tabIndex: -1, ariaLabel: "The selected place", ariaLive: "polite",
  });
  container.querySelector(".gw-panel").after(box);
  keepFromMap(box);
  const ring = L.marker([0, 0], {
    icon: L.divIcon({ className: "gw-selected", iconSize: [22, 22] }),
    ...still("gw-marks"), keyboard: false, zIndexOffset: -4000,
  });
  let [draw, opener] = [null, null];

  function refresh() {
    if (draw) body.replaceChildren(draw());
  }

  /* `content` makes the card, now and whenever the costs change. A ring marks `at`, if it is given. */
  function open(content, at) {
    draw = content;
    refresh();
    Object.assign(box, { hidden: false, scrollTop: 0 });
    if (at) ring.setLatLng(at).addTo(map);
    else ring.remove();
    // The map keeps the focus, so that the arrow keys go on moving it.
    if (document.activeElement === container || box.contains(document.activeElement)) return;
    opener = document.activeElement;
    box.focus({ preventScroll: true });
  }

  function close() {
    if (!draw) return;
    const hadFocus = box.contains(document.activeElement);
    [draw, box.hidden] = [null, true];
    body.replaceChildren();
    ring.remove();
    if (hadFocus) opener?.focus({ preventScroll: true });
    if (hadFocus && document.activeElement !== opener) container.focus({ preventScroll: true });
    onClose();
  }
  closer.addEventListener("click", close);
  return { box, open, refresh, close };
}
