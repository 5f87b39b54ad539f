// The search for an order, and the choice and printing of machine lists.
(() => {
  const MOST_FOUND = 6;
  const all = (selector) => document.querySelectorAll(selector);
  const fold = (text) => text.normalize("NFKC").toLowerCase();
  let found = null; // the indices of the orders that match, or null while the box is empty

  // An order's whole name finds it alone. Otherwise every word must be in one of its labels.
  function matches(query) {
    const indices = [...data.orders.keys()];
    const named = indices.filter((index) => fold(data.orders[index].name) === query);
    const has = (index) => query.split(/\s+/).every((word) => fold(data.orders[index].labels).includes(word));
    return named.length ? named : indices.filter(has);
  }

  // A list stays whole, since people work from it. The rows that were searched for are marked.
  function showLists() {
    const [machine, day] = [byId("list-machine").value, byId("list-day").value];
    for (const row of all("#lists tbody tr")) row.classList.toggle("found", found?.has(Number(row.dataset.order)) ?? false);
    for (const list of all("#lists article")) {
      const isChosen = (!machine || list.dataset.machine === machine) && (!day || list.dataset.day === day);
      list.hidden = !isChosen || (found !== null && !list.querySelector(".found"));
    }
  }

  function search() {
    const query = fold(byId("search").value.trim());
    const indices = query ? matches(query) : [];
    found = query ? new Set(indices) : null;
    const lines = indices.slice(0, MOST_FOUND).map((index) => data.orders[index]).map(({ summary, late }) => [summary, late]);
    if (indices.length > MOST_FOUND) lines.push([`And ${indices.length - MOST_FOUND} more.`]);
    if (query && !indices.length) lines.push(["No order, product or customer matches."]);
    byId("found").replaceChildren(...lines.map(([textContent, late]) => Object.assign(document.createElement("li"), { textContent, className: late ? "late" : "" })));
    for (const item of all(":is(#orders, #why, #types) [data-order]")) item.hidden = found !== null && !found.has(Number(item.dataset.order));
    showLists();
    charts.pick(indices.length === 1 ? indices[0] : null);
  }

  byId("search").addEventListener("input", search);
  for (const id of ["list-machine", "list-day"]) byId(id).addEventListener("change", showLists);
  byId("print-lists").addEventListener("click", () => {
    document.body.classList.add("lists-only");
    print();
  });
  addEventListener("afterprint", () => document.body.classList.remove("lists-only"));
})();
