dependencies:
  - name: baysc-page
    version: 2.0.0
    src: htmlwidgets/lib
    script:
      [content.js, marks.js, table.js, store.js, painter.js, overlay.js, map.js, gestures.js,
       panel.js, lists.js, marking.js, page.js]
    stylesheet: page.css
