// What the page uses of htmlwidgets.
declare const HTMLWidgets: {
  widget(definition: {
    name: string;
    type: "output";
    factory: (root: HTMLElement) => {
      renderValue: (packed: { page: string; key: string }) => void;
      resize: () => void;
    };
  }): void;
};
