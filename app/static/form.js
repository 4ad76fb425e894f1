// Groups of labelled fields. The rarer ones are folded away until they are asked for, or have a value.
import Entry from "entry";

export default {
  components: { Entry },
  props: ["groups"],
  data: () => ({ unfolded: {}, focused: null }),
  template: `
    <div class="form">
      <section v-for="group in groups" :key="group.id" role="group" :aria-label="group.title">
        <div v-if="group.title" class="heading">
          <h3>{{ group.title }}</h3>
          <button v-if="hasMore(group)" class="link" :aria-expanded="isOpen(group)" :aria-label="group.title + ': more'"
            @click="unfolded[group.kind] = !isOpen(group)">{{ isOpen(group) ? "Less" : "More" }}</button>
          <button v-if="group.action" class="link" @click="$emit('act', { path: group.path })">{{ group.action }}</button>
        </div>
        <p v-if="group.about && (isOpen(group) || !group.fields.length)" class="about">{{ group.about }}</p>
        <p v-if="group.error" class="problem" role="alert">{{ group.error }}</p>
        <template v-for="field in group.fields" :key="field.id">
          <div v-if="!field.rare || isOpen(group) || focused === field.id" class="field" :class="field.kind"
            @focusin="focused = field.id" @focusout="focused = null" @keydown.alt="slide($event, field)">
            <label :title="field.help"><span>{{ field.label }}</span><Entry :field="field" :label="field.label" /></label>
            <button v-if="field.slider" class="icon small" tabindex="-1" title="Add a slider (Alt+S)"
              :aria-label="'Slider for ' + field.label" @click="$emit('slide', field.slider)"><i class="material-icons">tune</i></button>
            <p v-if="field.error" class="problem" role="alert">{{ field.error }}</p>
          </div>
        </template>
      </section>
      <div class="help-place"><p v-if="help" class="help">{{ help }}</p></div>
    </div>`,
  computed: {
    help() {
      return this.groups.flatMap((group) => group.fields).find((field) => field.id === this.focused)?.help;
    },
  },
  methods: {
    slide(event, field) {
      if (event.code !== "KeyS" || !field.slider) return;
      event.preventDefault();
      this.$emit("slide", field.slider);
    },
    isOpen(group) {
      return Boolean(this.unfolded[group.kind]);
    },
    hasMore(group) {
      return group.fields.some((field) => field.rare || group.about);
    },
  },
};
