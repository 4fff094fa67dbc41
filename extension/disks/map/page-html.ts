export const PAGE_BODY = `
  <header>
    <nav id="areas" aria-label="Parts of the disk"></nav>
    <p id="note"></p>
    <ul id="findings" aria-label="Problems"></ul>
  </header>
  <main id="main" hidden>
    <section aria-label="Map">
      <div id="legend" aria-label="Files and metadata" role="group"></div>
      <div id="grid" tabindex="0" role="application" aria-label="Sectors" aria-describedby="keys"></div>
      <p id="keys">Arrow keys move. <kbd>N</kbd> and <kbd>P</kbd> go to the next and previous region. <kbd>Enter</kbd> opens the file.</p>
    </section>
    <section aria-label="Chosen sector">
      <h2 id="title" aria-live="polite"></h2>
      <p id="place"></p>
      <label>Go to sector <input id="goto" type="number" min="0"></label>
      <button id="open" hidden>Open File</button>
      <dl id="fields"></dl>
      <pre id="bytes" tabindex="0" aria-label="Bytes"></pre>
    </section>
  </main>
`;
