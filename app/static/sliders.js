// Sliders. While one is held it shows the hand's position, since the server's answer is a little behind.
export default {
  props: ["items"],
  data: () => ({ held: {}, gesture: 0 }),
  template: `
    <div class="sliders">
      <div v-for="item in items" :key="item.id" class="slider">
        <span class="name" :title="item.label">{{ item.label }}</span>
        <output>{{ item.text }}</output>
        <input v-if="item.adjustable" type="number" step="any" :value="item.low" :aria-label="item.label + ': from'"
          @change="$emit('span', item.id, $event.target.valueAsNumber, item.high)">
        <input type="range" :min="item.low" :max="item.high" :step="item.step" :value="held[item.id] ?? item.value"
          :aria-label="item.label" :aria-valuetext="item.text" @input="slide(item, $event.target.valueAsNumber)"
          @pointerdown="gesture++" @blur="release">
        <template v-if="item.adjustable">
          <input type="number" step="any" :value="item.high" :aria-label="item.label + ': to'"
            @change="$emit('span', item.id, item.low, $event.target.valueAsNumber)">
          <button class="icon small" :aria-label="'Remove the slider for ' + item.label" title="Remove the slider"
            @click="$emit('remove', item.id)"><i class="material-icons">close</i></button>
        </template>
      </div>
    </div>`,
  mounted() {
    window.addEventListener("stop-typing", this.release);
  },
  unmounted() {
    window.removeEventListener("stop-typing", this.release);
  },
  methods: {
    slide(item, value) {
      this.held[item.id] = value;
      this.$emit("slide", item.id, value, this.gesture);
    },
    release() {
      this.held = {};
      this.gesture++;
    },
  },
};
