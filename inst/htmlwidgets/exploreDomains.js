// Binds the page to htmlwidgets.
/* global HTMLWidgets, BayscContent, BayscPage */
"use strict";

HTMLWidgets.widget({
  name: "exploreDomains",
  type: "output",
  factory: (root) => ({
    renderValue: async (packed) => {
      try {
        const content = await BayscContent.open(packed);
        await new BayscPage(root, content).start();
      } catch (error) {
        root.textContent = `The map needs a browser from 2023 or later (${error}).`;
      }
    },
    // The map watches its own size, which also changes when a tab is opened.
    resize: () => {},
  }),
});
