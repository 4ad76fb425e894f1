// What the page does by itself: it stores the user's work, and handles the keys that work everywhere.
// A tab's own state is in sessionStorage, which outlives a reload. While its case is unsaved there is a copy in
// localStorage, which outlives the tab. The options, sliders and pins that go with each file are there too.
window.workbench = {
  typedCount: 0,

  read(storage, key) {
    try {
      return JSON.parse(storage.getItem(key));
    } catch {
      return null;
    }
  },

  write(storage, key, value) {
    try {
      storage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },

  stored() {
    const own = this.read(sessionStorage, "tab");
    const pending = this.read(sessionStorage, "pending") ?? [];
    const keys = Object.keys(localStorage).filter((key) => key.startsWith("draft "));
    this.typedCount = Date.now();
    return { own, pending, drafts: keys.map((key) => this.read(localStorage, key)) };
  },

  keep(tab) {
    this.tab = { ...tab, time: new Date().toLocaleString() };
    const isKept = this.write(sessionStorage, "tab", this.tab);
    if (tab.unsaved) this.write(localStorage, `draft ${tab.id}`, this.tab);
    else this.forget(tab.id);
    const { document, options, sliders, pins } = tab.state;
    if (document?.file) this.write(localStorage, `file ${document.file}`, { options, sliders, pins });
    if (!isKept && tab.unsaved && !this.isAtRisk) {
      Quasar.Notify.create({ message: "This case is too large for the browser to keep. Save it before you reload." });
    }
    this.isAtRisk = !isKept && tab.unsaved;
  },

  forget(id) {
    localStorage.removeItem(`draft ${id}`);
  },

  // A keystroke is stored until the server has answered it.
  typed(event) {
    const sent = { ...event, number: ++this.typedCount };
    const waiting = (this.read(sessionStorage, "pending") ?? []).filter((each) => each.number > this.tab?.state.typed);
    this.write(sessionStorage, "pending", [...waiting, sent]);
    emitEvent("typed", sent);
  },

  // The field may not have been drawn yet.
  focus(id, tries = 50) {
    const target = document.querySelector(`.form [data-field="${CSS.escape(id)}"]`);
    if (target?.checkVisibility()) target.focus();
    else if (tries) setTimeout(() => this.focus(id, tries - 1), 50);
  },
};

document.addEventListener(
  "keydown",
  (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const key = event.key.toLowerCase();
    const command = { s: "save", o: "open", y: "redo", z: event.shiftKey ? "redo" : "undo" }[key];
    const hasOwnUndo = event.target.closest?.("input[data-owner=options], .q-dialog, .start");
    if (!command || (hasOwnUndo && "yz".includes(key))) return;
    event.preventDefault();
    event.stopPropagation();
    if ("yz".includes(key)) window.dispatchEvent(new Event("stop-typing"));
    emitEvent("command", command);
  },
  true,
);

// Plotly objects when a chart is resized by being hidden.
window.addEventListener("unhandledrejection", (event) => {
  if (event.reason?.message?.startsWith("Resize must be passed")) event.preventDefault();
});

// A file that misses its target must not replace the page.
for (const name of ["dragover", "drop"]) {
  window.addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

window.addEventListener("beforeunload", (event) => workbench.isAtRisk && event.preventDefault());

// Without the server, typing would go nowhere. So the page takes none.
document.addEventListener("DOMContentLoaded", () => {
  const popup = document.getElementById("popup");
  popup.children[0].textContent = "The workbench has stopped.";
  popup.children[1].textContent = "Your changes are kept. Start it again, and open the address that it prints.";
  const follow = () => (document.getElementById("app").inert = popup.ariaHidden === "false");
  new MutationObserver(follow).observe(popup, { attributes: true });
});
