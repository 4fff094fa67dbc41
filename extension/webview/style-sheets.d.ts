/** The bundler turns a webview's style sheets into a file beside its script. */
declare module '*.css';
