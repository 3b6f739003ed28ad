// The page starts here. It shows one section at a time, and its address records the view.

const NEAREST = { block: "nearest", inline: "nearest" };

/** Show the section that holds an element, and mark it in the navigation. */
function reveal(id) {
  const target = document.getElementById(id);
  const section = target?.closest("main > section") ?? document.getElementById("findings");
  for (const each of document.querySelectorAll("main > section")) {
    each.classList.toggle("away", each !== section);
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${section.id}` ? "page" : null;
    if (link.ariaCurrent) link.scrollIntoView(NEAREST);
  }
  return { section, target: section.contains(target) ? target : section };
}

/** An address such as #poverty?sex=female, as the element's id and the choices after it. */
function viewInAddress() {
  const [id, query] = location.hash.slice(1).split("?");
  return { id, choices: new URLSearchParams(query) };
}

/** A choice in an address is text, and counts only if some figure of the section offers it. */
function offered(figures, column, text) {
  for (const { table, pickers } of figures) {
    const isPicked = pickers.some((picker) => picker.column === column);
    const value = isPicked ? table[column].find((each) => String(each) === text) : undefined;
    if (value !== undefined) return value;
  }
}

async function start() {
  reveal(viewInAddress().id);
  document.querySelectorAll("table").forEach(makeSortable);
  const report = await readReport();
  blank = (await window.vegaEmbed?.(element("div", {}), {}, { mode: "vega", logLevel: 1 }))?.view;
  const sections = new Map();
  let drawing = Promise.resolve();
  // One pass at a time, so that a slow chart cannot land on top of a later choice. What is in sight
  // comes first, and a pass gives way to a later one.
  const update = (isForPrint = false) => {
    document.body.setAttribute("aria-busy", "true");
    const pass = drawing.then(async () => {
      const figures = [...sections.values()].flatMap((section) => section.figures);
      const isAway = (figure) => Boolean(figure.node.closest(".away"));
      for (const figure of figures.sort((a, b) => isAway(a) - isAway(b))) {
        if (pass !== drawing) return;
        const before = figure.state;
        await figure.update(isForPrint).catch(reportError);
        // Let the page paint, and answer the reader, between charts that nobody is waiting for.
        if (!isForPrint && isAway(figure) && figure.state !== before) await new Promise(setTimeout);
      }
      if (pass === drawing) document.body.setAttribute("aria-busy", "false");
    });
    drawing = pass;
    return pass;
  };
  for (const [name, { opening, figures: declared }] of Object.entries(report.sections)) {
    const wanted = new Map(Object.entries(opening));
    const pick = (column, value) => {
      wanted.set(column, value);
      const query = new URLSearchParams([...wanted].filter(([key, each]) => each !== opening[key]));
      const address = `#${name}${query.size ? `?${query}` : ""}`;
      history.replaceState(null, "", address);
      document.querySelector(`nav a[href^="#${name}"]`).dataset.view = address;
      update();
    };
    const figures = declared.map((each) => new Figure(report, each, wanted, pick));
    speakUp(figures);
    sections.set(name, { opening, wanted, figures });
  }
  const follow = (takesFocus) => {
    const { id, choices } = viewInAddress();
    const { section, target } = reveal(id);
    const own = sections.get(section.id);
    if (own && target === section) {
      own.wanted.clear();
      for (const [column, value] of Object.entries(own.opening)) own.wanted.set(column, value);
    }
    for (const [column, text] of own ? choices : []) {
      const value = offered(own.figures, column, text);
      if (value !== undefined) own.wanted.set(column, value);
    }
    if (takesFocus) Object.assign(target, { tabIndex: -1 }).focus({ preventScroll: true });
    if (target === section) scrollTo(0, 0);
    update().then(() => target === section || target.scrollIntoView());
  };
  follow(false);
  addEventListener("hashchange", () => follow(true));
  // A section is found again as it was left.
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      if (!link.dataset.view) return;
      event.preventDefault();
      location.hash = link.dataset.view;
    });
  }
  // On a phone, the keyboard would stop at a link or a column's head that is half out of sight.
  addEventListener("focusin", ({ target }) => {
    if (target.matches(":is(nav a, th button):focus-visible")) target.scrollIntoView(NEAREST);
  });
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => update(matchMedia("print").matches), 150);
  });
  addEventListener("scroll", () => showTooltip(), { passive: true });
  addEventListener("beforeprint", () => {
    for (const details of document.querySelectorAll("details")) details.open = true;
    update(true);
  });
  addEventListener("afterprint", () => {
    document.body.classList.remove("one-section");
    update();
  });
  for (const button of document.querySelectorAll("button.print")) {
    button.addEventListener("click", async () => {
      document.body.classList.add("one-section");
      await update(true);
      print();
    });
  }
}

start();
