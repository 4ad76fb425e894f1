// One field. While the user types, it shows what was typed and the unit that it had then; otherwise, what the server sent.
export default {
  props: ["field", "label"],
  data: () => ({ draft: null, heldUnit: null, gesture: null }),
  template: `
    <span class="entry" :class="[field.kind, { invalid: field.error }]">
      <select v-if="field.choices" v-bind="common" :value="text" @change="send($event.target.value)" @blur="stop">
        <option v-if="!field.required || !text" value="">{{ field.placeholder }}</option>
        <option v-if="text && !field.choices.some(([value]) => value === text)" :value="text">{{ text }}</option>
        <option v-for="[value, name] in field.choices" :value="value">{{ name }}</option>
      </select>
      <input v-else-if="field.kind === 'switch'" type="checkbox" v-bind="common" :checked="text === 'true'"
        @change="send(String($event.target.checked))" @blur="stop">
      <textarea v-else-if="isLong" v-bind="common" :value="text" rows="2" @input="send($event.target.value)" @blur="stop"></textarea>
      <input v-else v-bind="common" :value="text" :placeholder="field.placeholder" autocomplete="off" spellcheck="false"
        @input="send($event.target.value)" @focus="$event.target.select()" @blur="stop" @paste="paste">
      <span v-if="field.unit" class="unit" :class="{ held: unit !== field.unit }" aria-hidden="true">{{ hasOwnUnit ? "" : unit }}</span>
    </span>`,
  computed: {
    text() {
      return this.draft ?? this.field.text;
    },
    unit() {
      return this.heldUnit ?? this.field.unit;
    },
    hasOwnUnit() {
      return /^[^;]*([a-df-z%]|\d[-/]\d)[^;]*$/i.test(this.text);
    },
    isLong() {
      return ["paragraph", "lines", "named"].includes(this.field.kind);
    },
    common() {
      const { id, owner, error, help, unit, disabled } = this.field;
      return {
        "data-field": id,
        "data-owner": owner,
        "aria-label": this.label,
        "aria-invalid": Boolean(error),
        "aria-description": [unit && `In ${unit}`, error, help].filter(Boolean).join(". "),
        disabled,
      };
    },
  },
  watch: {
    "field.text"() {
      if (this.field.choices || this.field.kind === "switch") this.stop();
    },
  },
  mounted() {
    window.addEventListener("stop-typing", this.stop);
  },
  unmounted() {
    window.removeEventListener("stop-typing", this.stop);
  },
  methods: {
    send(text) {
      const { owner, path, kind } = this.field;
      [this.draft, this.heldUnit, this.gesture] = [text, this.unit, this.gesture ?? Math.random()];
      workbench.typed({ owner, path, kind, text, unit: this.unit, gesture: this.gesture });
    },
    stop() {
      this.draft = this.heldUnit = this.gesture = null;
    },
    // Cells from a spreadsheet become a list. A table takes them first, for its own cells.
    paste(event) {
      if (event.defaultPrevented || !["list", "pairs"].includes(this.field.kind)) return;
      const rows = event.clipboardData.getData("text").trim().split(/\r?\n/);
      const between = this.field.kind === "pairs" ? ", " : "; ";
      event.preventDefault();
      event.target.setRangeText(rows.map((row) => row.split("\t").join(between)).join("; "), event.target.selectionStart, event.target.selectionEnd, "end");
      this.send(event.target.value);
    },
  },
};
