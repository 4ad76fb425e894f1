// A result in words: any of its main figures, its warnings, its tables and its notes.
export default {
  props: ["figures", "alert", "warnings", "tables", "notes"],
  data: () => ({ isUnfolded: false }),
  template: `
    <div class="findings">
      <div v-if="figures?.length || alert" class="headline">
        <div v-for="[label, figure] in figures"><div class="about">{{ label }}</div><div class="figure">{{ figure }}</div></div>
        <button v-if="alert" class="alert" @click="showWarnings">{{ alert }}</button>
      </div>
      <p v-for="warning in isUnfolded ? warnings : warnings?.slice(0, 2)" class="warning"><i class="material-icons" aria-label="Warning">warning_amber</i><span>{{ warning }}</span></p>
      <button v-if="warnings?.length > 2" class="link unfold" :aria-expanded="isUnfolded" @click="isUnfolded = !isUnfolded">
        {{ isUnfolded ? "Show fewer warnings" : "Show all " + warnings.length + " warnings" }}</button>
      <div v-for="table in tables" class="rows">
        <table :class="table.headed ? 'headed' : 'labelled'">
          <caption v-if="table.title">{{ table.title }}</caption>
          <tr v-for="(row, index) in table.rows">
            <component v-for="(cell, at) in row" :is="(table.headed ? index : at) ? 'td' : 'th'">{{ cell }}</component>
          </tr>
        </table>
      </div>
      <p v-for="note in notes" class="note"><i class="material-icons" aria-label="Note">info_outline</i><span>{{ note }}</span></p>
    </div>`,
  methods: {
    showWarnings() {
      const list = document.querySelector(".findings .warning").parentElement;
      list.querySelector("[aria-expanded=false]")?.click();
      this.$nextTick(() => list.scrollIntoView({ block: "center" }));
    },
  },
};
