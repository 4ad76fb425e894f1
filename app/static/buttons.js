// A row of buttons. One that has `chosen` is one of a set of choices, such as tabs.
export default {
  props: ["name", "items"],
  template: `
    <div class="buttons" role="group" :aria-label="name">
      <button v-for="(item, index) in items" :key="item.label" :disabled="!item.enabled" :aria-pressed="item.chosen ?? undefined"
        :class="item.look" :aria-label="item.label" :title="item.hint || (item.look === 'icon' ? item.label : undefined)"
        @click="$emit('press', item.label)">
        <i v-if="item.icon" class="material-icons" aria-hidden="true">{{ item.icon }}</i>
        <span v-if="item.look !== 'icon'">{{ item.label }}</span>
        <small v-if="item.detail">{{ item.detail }}</small>
      </button>
    </div>`,
};
