/* The markers and their labels. After each move, they are laid out so that none covers another. */

const LEADING = 5; // these candidates always show their numbers
const UP_CLOSE_ZOOM = 10;
const ZOOM_FOR_FIGURES = 9;
const ZOOM_FOR_FARM_NAMES = 9.5;
const ZOOM_WITHOUT_CLUSTERS = 12;
const LAST_ZOOM_FOR_COUNTRIES = 7.5;
const LARGEST_TOWNS = 4; // in view, which need no free space around their names
const NAMESAKE_PX = 120; // a town this near to a mast of its name is not named again
const MANY_MARKERS = 60;
const [BADGE_PX, MINOR_PX, CLUSTER_PX] = [20, 8, 28];

function addPlaces(map, data, select) {
  const { ink, frame } = data;
  const middle = (frame[0] + frame[2]) / 2;
  const placeOf = (row) => L.latLng(row.lat, row.lon + 360 * Math.round((middle - row.lon) / 360));

  function marked(row, className, size, title, zIndexOffset, options) {
    const label = element("span", "gw-label", element("bdi", "", row.name), element("small", "", row.comparison ?? ""));
    const count = element("b", "gw-count");
    const icon = L.divIcon({ className, html: element("span", "", count, label), iconSize: [size, size] });
    const at = placeOf(row);
    const marker = L.marker(at, { pane: "gw-marks", icon, title, zIndexOffset, ...options });
    return { row, at, size, title, label, count, marker };
  }
  const quiet = { ...still("gw-towns"), keyboard: false };
  const towns = data.towns.map((town) => marked(town, "gw-town", 4, "", 0, quiet));
  const masts = data.masts.map((mast) => marked(mast, "gw-dot", 14, mast.name, 2000));
  const operatingFarms = data.operatingFarms.map((farm) => marked(
    farm, `gw-operating${farm.isFitted ? "" : " gw-unused"}`, 13, `Operating farm: ${farm.name}`, -1000,
  ));
  const nextMasts = data.nextMasts.map((mast) => marked(mast, "gw-next", 16, `Next mast ${mast.rank}: ${mast.name}`, 0));
  const farms = data.candidates.map((farm) => marked(
    farm, `gw-farm${farm.basis === "unmeasured" ? " gw-prospect" : ""}`, BADGE_PX, "", 3000, { keyboard: false },
  ));

  function onSelect(marks, action) {
    for (const mark of marks) {
      const act = () => (mark.group?.length > 1 ? select.cluster(mark.group.map(({ at }) => at)) : action(mark.row, mark.at));
      mark.marker.on("click", ({ originalEvent }) => originalEvent.target.closest("a") || act())
        .on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && act());
    }
  }
  onSelect(masts, select.mast);
  onSelect(operatingFarms, select.operatingFarm);
  onSelect(nextMasts, select.nextMast);
  onSelect(farms, select.farm);

  const together = (marks) => L.layerGroup(marks.map(({ marker }) => marker));
  together([...towns, ...masts]).addTo(map);
  const overlays = { candidates: together(farms), nextMasts: together(nextMasts), operatingFarms: together(operatingFarms) };
  const layer = L.layerGroup().addTo(map);
  const iconOf = (mark) => mark.marker.getElement();
  const setShown = (part, isShown) => { part.style.visibility = isShown ? "" : "hidden"; };

  function reset(marks) {
    const shown = marks.filter(iconOf);
    for (const mark of shown) {
      Object.assign(mark, { point: map.latLngToContainerPoint(mark.at), group: null, land: null });
      setShown(iconOf(mark), false);
      setShown(mark.label, false);
    }
    return shown;
  }

  function put(mark, point, size) {
    Object.assign(mark, { shownAt: point, shownSize: size });
    const isInPlace = point.equals(map.latLngToContainerPoint(mark.at));
    mark.marker.setLatLng(isInPlace ? mark.at : map.containerPointToLatLng(point));
    setShown(iconOf(mark), true);
  }

  /* A marker that has to step aside keeps a line to its true place. */
  function putNear(mark, size, room) {
    const point = room.claimNear(mark.point, size);
    put(mark, point, size);
    if (point === mark.point || mark.land) return;
    const at = map.containerPointToLatLng(mark.point);
    stroke([at, mark.marker.getLatLng()], "#111", 1, still("gw-farms")).addTo(layer);
    spot(at, 2, "#111", { weight: 0 }).addTo(layer);
  }

  /* The first of a cluster stands for all of it, with their count. Gives the marks that are alone. */
  function putClusters(marks, noun, room) {
    const reach = map.getZoom() >= ZOOM_WITHOUT_CLUSTERS ? 0 : marks.length > MANY_MARKERS ? 50 : 30;
    const groups = reach ? clustered(marks, reach) : marks.map((mark) => [mark]);
    for (const group of groups) {
      const [first, isCluster] = [group[0], group.length > 1];
      first.group = group;
      if (isCluster) first.point = group.reduce((sum, { point }) => sum.add(point), L.point(0, 0)).divideBy(group.length);
      first.count.textContent = isCluster ? `×${group.length}` : "";
      iconOf(first).classList.toggle("gw-cluster", isCluster);
      iconOf(first).title = isCluster ? `${group.length} ${noun}: select to zoom in` : first.title;
      putNear(first, isCluster ? CLUSTER_PX : first.size + 2, room);
    }
    return groups.filter((group) => group.length === 1).flat();
  }

  /* A candidate that has no room for its number is a dot, or else is left out until one zooms in. */
  function putFarm(mark, room) {
    const { row: farm, point } = mark;
    mark.count.textContent = farm.place;
    iconOf(mark).title = `Candidate ${farm.place}: ${farm.name}`;
    const mustShow = farm.place <= LEADING || mark.land;
    const hasNumber = mustShow || room.claim(boxAt(point, BADGE_PX + 1));
    iconOf(mark).classList.toggle("gw-minor", !hasNumber);
    mark.marker.setZIndexOffset(hasNumber ? 3000 : -2000);
    if (mustShow) putNear(mark, BADGE_PX + 1, room);
    else if (hasNumber) put(mark, point, BADGE_PX);
    else if (room.claim(boxAt(point, MINOR_PX))) put(mark, point, MINOR_PX);
  }

  /* Shows a mark's label on the first side that has room. */
  function putLabel(mark, { room, view }, { font, hasFigures = false, gap = 0, suffix = "", hasCorners = false }) {
    const { row, shownAt, shownSize, label } = mark;
    const figures = hasFigures && row.comparison;
    const width = Math.max(textWidth(row.name + suffix, font), figures ? textWidth(figures) : 0) + 2;
    const height = figures ? 2 * LINE_PX : LINE_PX;
    const [aside, up] = [(shownSize + width) / 2 + 3, (shownSize + height) / 2 + 1];
    // At a corner, a label of two lines would seem to belong to a neighbour.
    const rises = hasCorners && !figures ? [-up, up, -up - 5, up + 5] : [];
    const corners = rises.flatMap((rise) => [[aside, rise], [-aside, rise]]);
    const shift = [[aside, 0], [-aside, 0], [0, -up], [0, up], ...corners].find((each) => {
      const box = boxAt(shownAt.add(each), width, height);
      return view.contains(box) && room.claim(box, gap);
    });
    if (!shift) return hasFigures && putLabel(mark, { room, view }, { font, gap, hasCorners });
    label.classList.toggle("gw-figures", Boolean(figures));
    label.style.textAlign = shift[0] < 0 ? "right" : shift[0] > 0 ? "left" : "center";
    label.style.translate = `${shift[0] - width / 2}px ${shift[1] - height / 2}px`;
    setShown(label, true);
    return true;
  }

  /* `view` is the part of the screen beside the panel, and `covers` are boxes that cover some of it.
     Gives the rules that exclude land in it. */
  function arrange(view, covers, shown) {
    const [room, zoom] = [makeRoom(), map.getZoom()];
    layer.clearLayers();
    const scene = { map, layer, room, view, ink, select, tag: tagger(map, layer, room, view) };
    const ranked = reset(farms).sort((a, b) => a.row.place - b.row.place);

    const labelFarms = ranked.flatMap((mark) => {
      const land = onScreen(map, landOf(mark.row));
      const width = Math.max(land.getSize().x, land.getSize().y);
      const isSelected = mark.row === shown.farm;
      if (!isSelected && (width < LAND_FROM_PX || !land.intersects(view))) return [];
      // The number moves off the land, so that it hides no turbine.
      if (width >= TURBINES_FROM_PX) Object.assign(mark, { land, point: land.min.add([BADGE_PX / 2, -BADGE_PX / 2 - 4]) });
      return [drawFarm(mark.row, width, isSelected, scene)];
    });
    if (zoom >= UP_CLOSE_ZOOM && shown.operatingTurbines) drawOperatingTurbines(data.shapes.operatingTurbines, scene);

    // Among very many markers, the leading candidates would find no room unless they came first.
    const isCrowded = masts.length + operatingFarms.length > MANY_MARKERS;
    const putLeading = () => ranked.slice(0, LEADING).forEach((mark) => putFarm(mark, room));
    if (isCrowded) putLeading();
    const loneMasts = putClusters(reset(masts), "masts", room);
    const loneFarms = putClusters(reset(operatingFarms), "operating farms", room);
    if (!isCrowded) putLeading();
    ranked.slice(LEADING).forEach((mark) => putFarm(mark, room));
    reset(nextMasts).forEach((mark) => putNear(mark, mark.size + 2, room));

    covers.forEach(room.take);
    const inView = (marks) => marks.filter(({ point }) => view.contains(point));
    const hasFigures = zoom >= ZOOM_FOR_FIGURES;
    const namedMasts = inView(loneMasts).filter((mark) => putLabel(mark, scene, { font: "bold 12px", hasFigures, hasCorners: true }));
    for (const mark of ranked.filter(({ land }) => land)) {
      const hasPage = Boolean(mark.label.querySelector("a"));
      putLabel(mark, scene, { font: "bold 12px", suffix: hasPage ? " ›" : "" });
    }
    labelFarms.forEach((addLabels) => addLabels());
    ranked.filter(({ land }) => land?.intersects(view)).forEach(({ land }) => room.take(land));
    if (zoom >= ZOOM_FOR_FARM_NAMES) {
      inView(loneFarms).forEach((mark) => putLabel(mark, scene, { font: "11px", hasFigures }));
    }
    for (const [order, mark] of inView(reset(towns)).entries()) {
      if (namedMasts.some(({ row, point }) => row.name === mark.row.name && point.distanceTo(mark.point) < NAMESAKE_PX)) continue;
      Object.assign(mark, { shownAt: mark.point, shownSize: mark.size });
      const isLandmark = order < LARGEST_TOWNS;
      // The region's own towns matter more, so those around it keep farther apart.
      const gap = hasFigures || isLandmark ? 1 : cellAt(data.sheets, mark.at) ? 26 : 48;
      setShown(iconOf(mark), putLabel(mark, scene, { font: "11px", gap, hasCorners: isLandmark }));
    }
    const reasons = zoom >= UP_CLOSE_ZOOM && shown.exclusions ? nameExclusions(data, scene) : [];
    if (zoom >= UP_CLOSE_ZOOM && shown.networks) nameVoltages(data.networks, scene);
    for (const [name, lat, lon] of zoom <= LAST_ZOOM_FOR_COUNTRIES ? data.countries : []) {
      if (cellAt(data.sheets, L.latLng(lat, lon))) continue;
      const point = map.latLngToContainerPoint([lat, lon]);
      const points = [point, point.add([0, 16]), point.add([0, -16])];
      scene.tag(name.toUpperCase(), points, "gw-country", { padding: 1.5 * name.length });
    }
    return reasons;
  }

  /* Up close, a candidate's name is a link to its page. */
  function linkPages() {
    for (const { row, label } of farms) label.firstChild.replaceChildren(pageLink(row, `${row.name} ›`));
  }
  return { overlays, arrange, linkPages, placeOf };
}
