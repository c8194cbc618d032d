/* Puts an atlas on a Leaflet map. The panel and the masts' cards arrive as escaped HTML. */

/* These turn themselves on up close, until the user sets them. */
const ON_UP_CLOSE = ["exclusions", "networks", "roads"];
/* A route is shown whole with its farm if it is at most this many of the farm's widths long. */
const ROUTE_IN_VIEW = 2.5;
/* If the panels leave less than this free, the map disregards them. */
const SMALLEST_VIEW_PX = 80;

async function drawAtlas(map, packed) {
  const container = map.getContainer();
  const panel = L.DomUtil.create("aside", "gw-panel");
  panel.innerHTML = packed.panel;
  container.prepend(panel);
  keepFromMap(panel);
  const field = (name) => panel.querySelector(`[name=${name}]`);
  const status = (text) => panel.querySelector(".gw-status").replaceChildren(text);
  const more = panel.querySelector(".gw-more");
  const unfold = (open) => more.setAttribute("aria-expanded", panel.classList.toggle("gw-open", open));
  if (!window.DecompressionStream) {
    unfold(true);
    status("This browser is too old to draw the map. Use one from 2023 or later.");
    return;
  }

  const data = await unpackAtlas(packed);
  const base = addBase(map, data);
  const picture = addPicture(map, data);
  let selectedFarm = null;
  const cards = addCardBox(map, () => {
    selectedFarm = null;
    arrange();
  });
  const found = { candidates: false, reports: false };
  const following = new Set(ON_UP_CLOSE.filter(field));
  const key = panel.querySelector(".gw-map-key");
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);
  const costs = bindCosts(panel, data, () => {
    const chosen = panel.querySelector("[name=layer]:checked").value;
    if (!chosen.startsWith("lcoe") && chosen !== "capacity_factor") panel.querySelector("[value=lcoe]").checked = true;
    updateCosts();
  });

  function boxOf(part) {
    const [box, origin] = [part, container].map((each) => each.getBoundingClientRect());
    return L.bounds([box.left - origin.left, box.top - origin.top], [box.right - origin.left, box.bottom - origin.top]);
  }

  /* The part of the screen that the panel, the key and any other boxes leave free. */
  function viewBeside(...boxes) {
    const size = map.getSize();
    const view = L.bounds([0, 0], size);
    const isPhone = more.offsetWidth > 0;
    for (const { min, max } of [panel, ...boxes, ...(isPhone ? [] : [key])].filter((part) => part.offsetWidth).map(boxOf)) {
      if (max.x > size.x - 30 && max.y > size.y - 30) view.max.y = Math.min(view.max.y, min.y);
      else if (min.x < 5) view.min.x = Math.max(view.min.x, max.x);
      else view.max.x = Math.min(view.max.x, min.x);
    }
    const free = view.getSize();
    return free.x > SMALLEST_VIEW_PX && free.y > SMALLEST_VIEW_PX ? view : L.bounds([0, 0], size);
  }
  const freeView = () => viewBeside(cards.box);

  /* For the style sheet: the key's width, and how far the scale bar and the credits must rise. */
  function measure() {
    panel.style.setProperty("--map-width", `${map.getSize().x}px`);
    const covered = `${map.getSize().y - freeView().max.y}px`;
    [cards.box, ...container.querySelectorAll(".leaflet-bottom")].forEach((part) => part.style.setProperty("--covered", covered));
  }
  /* The options that keep something in the free part of the screen. */
  function clear(margin = 10) {
    const view = freeView();
    const padding = L.point(Math.min(margin, view.getSize().x / 4), Math.min(margin, view.getSize().y / 4));
    const paddingBottomRight = map.getSize().subtract(view.max).add(padding);
    return { paddingTopLeft: view.min.add(padding), paddingBottomRight, animate: false };
  }
  const centreOn = (at, zoom) => map.fitBounds(L.latLngBounds([at]), { ...clear(), maxZoom: Math.max(map.getZoom(), zoom) });

  /* With a zoom, the place moves to the middle. Otherwise the map moves only to keep it in sight. */
  function open(content, at, zoom) {
    unfold(false);
    selectedFarm = null;
    cards.open(content, at);
    if (zoom) centreOn(at, zoom);
    else if (!freeView().contains(map.latLngToContainerPoint(at))) map.panInside(at, clear(60));
    else arrange();
  }

  /* Puts the link to a candidate's page, and any buttons, under a card's title. */
  function withActions(made, farm, ...buttons) {
    const text = costs().changed ? "Open its page (assumed costs)" : "Open its page";
    const links = found.candidates ? [pageLink(farm, text)] : [];
    made.firstChild.after(element("p", "gw-actions", ...links, ...buttons));
    return made;
  }

  function openFarm(farm) {
    const land = landOf(farm);
    const longest = ROUTE_IN_VIEW * land.getNorthWest().distanceTo(land.getNorthEast());
    const paths = routesOf(farm).map((kind) => farm[kind].path);
    const short = paths.filter((path) => L.latLng(path[0]).distanceTo(path.at(-1)) <= longest);
    const show = (routes) => map.fitBounds(L.latLngBounds(routes.flat()).extend(land.pad(0.35)), clear(30));
    const buttons = () => (short.length < paths.length ? [button("Show its routes", () => show(paths))] : []);
    field("candidates").checked = true;
    selectedFarm = farm;
    cards.open(() => withActions(farmCard(farm, costs(), data), farm, ...buttons()));
    unfold(false);
    show(short);
  }

  const select = {
    farm: openFarm,
    cell: (at, zoom) => open(() => cellCard(at, costs(), data), at, zoom),
    turbine: (farm, turbine) => open(() => withActions(turbineCard(farm, turbine, costs()), farm), turbine.at),
    mast: (mast, at, zoom) => open(() => mastCard(mast, found.reports), at, zoom),
    operatingFarm: (farm, at, zoom) => open(() => operatingFarmCard(farm), at, zoom),
    nextMast: (mast, at) => open(() => nextMastCard(mast), at),
    cluster(members) {
      const least = Math.min(map.getZoom() + 1, ZOOM_WITHOUT_CLUSTERS);
      map.fitBounds(L.latLngBounds(members), { ...clear(50), maxZoom: ZOOM_WITHOUT_CLUSTERS });
      if (map.getZoom() < least) centreOn(L.latLngBounds(members).getCenter(), least);
      container.focus({ preventScroll: true }); // the cluster's marker may be gone
    },
  };
  const places = addPlaces(map, data, select);
  const goTo = (kind) => (row) => select[kind](row, places.placeOf(row), ZOOM_WITHOUT_CLUSTERS);
  const isOn = (name) => Boolean(field(name)?.checked);

  let interval = 0;
  function arrange() {
    const shown = {
      exclusions: isOn("exclusions"),
      networks: isOn("networks"),
      operatingTurbines: field("operatingFarms")?.checked ?? true,
      farm: selectedFarm,
    };
    const covers = [cards.box, panel.querySelector("header"), ...container.querySelectorAll(".leaflet-control")].map(boxOf);
    drawViewKey(panel, data.rules, places.arrange(viewBeside(), covers, shown), interval);
    measure();
  }

  function chooseLook() {
    const [name, now] = [panel.querySelector("[name=layer]:checked").value, costs()];
    const scale = scaleOf(data, name, now);
    const readerOf = (sheet) => reader(sheet, name, now);
    picture.choose({ readerOf, scale, relief: isOn("relief"), exclusions: isOn("exclusions") });
    drawLegend(panel, name, scale);
  }

  function redraw() {
    const isUpClose = map.getZoom() >= UP_CLOSE_ZOOM;
    const hadExclusions = isOn("exclusions");
    following.forEach((name) => { field(name).checked = isUpClose; });
    if (hadExclusions !== isOn("exclusions")) chooseLook();
    container.classList.toggle("gw-up-close", isUpClose);
    const toggle = (layer, wanted) => map[wanted ? "addLayer" : "removeLayer"](layer);
    Object.entries({ ...base.overlays, ...places.overlays }).forEach(([name, layer]) => toggle(layer, isOn(name)));
    Object.entries(base.online).forEach(([name, layer]) => toggle(layer, field("base").value === name));
    toggle(base.water, field("base").value === "offline");
    const { lat, lng } = map.containerPointToLatLng(freeView().getCenter()).wrap();
    const view = [Math.round(map.getZoom()), lat.toFixed(4), lng.toFixed(4)];
    panel.querySelector(".gw-elsewhere").hash = `map=${view.join("/")}`;
    interval = picture.paint(isUpClose, viewBeside().min.x);
    arrange();
  }

  const rankAndList = () => listFarms(panel, rankFarms(data, costs()), costs(), data, openFarm);
  function updateCosts() {
    rankAndList();
    cards.refresh();
    chooseLook();
    redraw();
  }

  panel.addEventListener("input", ({ target: { name, value } }) => {
    if (!name || name === "position") return;
    following.delete(name);
    if (name === "base") {
      field("opacity").value = value === "offline" ? 100 : 45;
      status("");
    }
    picture.setOpacity(field("opacity").valueAsNumber / 100);
    if (name === "opacity") return;
    chooseLook();
    redraw();
  });
  for (const layer of Object.values(base.online)) {
    layer.on("tileerror", () => status("That base map cannot be reached, so the built-in one shows."));
  }
  // OpenStreetMap requires a Referer, which a page that was opened as a file cannot send.
  const isServed = /^https?:/.test(document.baseURI);
  panel.querySelector("option[value=streets]").disabled = !isServed;
  panel.querySelector(".gw-not-served").hidden = isServed;

  const named = [
    ...data.masts.map((row) => ({ row, go: goTo("mast") })),
    ...data.towns.map((row) => ({ row, go: () => select.cell(places.placeOf(row), UP_CLOSE_ZOOM) })),
    ...data.operatingFarms.map((row) => ({ row, go: goTo("operatingFarm") })),
    ...data.candidates.map((row) => ({ row, go: openFarm })),
  ];
  panel.querySelector("form").addEventListener("submit", (event) => {
    event.preventDefault();
    const typed = field("position").value;
    const position = parsePosition(typed);
    const place = !position && findByName(typed, named);
    status(position || place ? "" : "Type a name on the map, or latitude and longitude, such as 25.1, 67.9.");
    if (place) place.go(place.row);
    if (!position) return;
    const at = places.placeOf({ lat: position.lat, lon: position.lng });
    if (cellAt(data.sheets, at)) select.cell(at, 9);
    else {
      const isSwapped = cellAt(data.sheets, L.latLng(position.lng, position.lat));
      status(`That is outside the mapped area.${isSwapped ? " Type the latitude first." : ""}`);
    }
  });

  more.addEventListener("click", () => {
    cards.close();
    unfold();
    arrange();
  });
  map.on("click", ({ latlng }) => select.cell(latlng));
  container.addEventListener("keydown", ({ key: pressed, target }) => {
    if (pressed === "Enter" && target === container) select.cell(map.getCenter());
    if (pressed !== "Escape") return;
    unfold(false);
    cards.close();
    arrange();
  }, { capture: true });
  container.addEventListener("keyup", () => container.classList.add("gw-by-keys"));
  container.addEventListener("pointerdown", () => container.classList.remove("gw-by-keys"));

  for (const [kind, beacon] of Object.entries(data.beacons)) {
    askBeacon(beacon, () => {
      found[kind] = true;
      cards.refresh();
      if (kind === "candidates") places.linkPages();
    });
  }

  const showRegion = () => map.fitBounds(base.region, clear());
  const home = Object.assign(button("⌂", showRegion), { title: "Show the whole region", ariaLabel: "Show the whole region" });
  const homeControl = Object.assign(L.control({ position: "topright" }), { onAdd: () => element("div", "leaflet-bar gw-home", home) });
  L.DomEvent.disableClickPropagation(homeControl.addTo(map).getContainer());

  listChecks(panel.querySelector(".gw-mast-checks"), data.masts, goTo("mast"));
  listChecks(panel.querySelector(".gw-farm-checks"), data.operatingFarms, goTo("operatingFarm"));
  rankAndList();
  chooseLook();
  function start() {
    measure();
    showRegion();
    base.keepToFrame();
    map.on("moveend", redraw).on("resize", () => {
      measure();
      base.keepToFrame();
    });
    redraw();
  }
  if (map.getSize().x) start();
  else map.once("resize", start); // in a hidden tab of a notebook
  container.classList.add("gw-ready");
}
