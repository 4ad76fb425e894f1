// A table of fields, which takes a paste from a spreadsheet.
import Entry from "entry";

export default {
  components: { Entry },
  props: ["name", "columns", "rows", "selected"],
  template: `
    <div class="sheet" :tabindex="rows.length ? undefined : 0" @paste.capture="paste" @keydown="move">
      <table :aria-label="name">
        <thead><tr>
          <th v-for="column in columns" :key="column.id" :title="column.label" :class="column.kind" scope="col">
            {{ column.heading }}<small>{{ column.unit }}</small>
          </th>
        </tr></thead>
        <tbody>
          <tr v-for="(row, index) in rows" :class="{ selected: index === selected, invalid: row.invalid }"
            @focusin="index === selected || $emit('choose', index)">
            <td v-for="(cell, at) in row.cells" :key="columns[at].id" :title="cell.error" :class="cell.kind">
              <Entry :field="cell" :label="row.name + ': ' + columns[at].label" />
            </td>
          </tr>
        </tbody>
      </table>
      <p v-if="!rows.length" class="about">There are none yet. Add one, or click here and paste a table with its headings.</p>
    </div>`,
  methods: {
    place(target) {
      const cell = target.closest("td");
      return cell ? [cell.parentElement.sectionRowIndex, cell.cellIndex] : [0, 0];
    },
    paste(event) {
      const cells = event.clipboardData.getData("text").replace(/\r?\n$/, "");
      if (!/[\t\n]/.test(cells)) return;
      const [row, column] = this.place(event.target);
      event.preventDefault();
      window.dispatchEvent(new Event("stop-typing"));
      this.$emit("cells", { cells, row, column });
    },
    move(event) {
      const { selectionStart: start, selectionEnd: end, value, tagName } = event.target;
      const isAll = start === 0 && end === value?.length;
      const step = {
        ArrowUp: [-1, 0],
        ArrowDown: [1, 0],
        Enter: [event.shiftKey ? -1 : 1, 0],
        ArrowLeft: (start == null || end === 0 || isAll) && !event.shiftKey && [0, -1],
        ArrowRight: (start == null || start === value.length || isAll) && !event.shiftKey && [0, 1],
      }[event.key];
      if (!step || tagName !== "INPUT" || event.isComposing) return;
      let [row, column] = this.place(event.target);
      const rows = this.$el.querySelector("tbody").rows;
      for (let cell; (cell = rows[(row += step[0])]?.cells[(column += step[1])]); ) {
        const input = cell.querySelector("input:enabled");
        if (input) {
          event.preventDefault();
          return input.focus();
        }
      }
    },
  },
};
