// What every view needs: the renderer, the words, and what the station said when it served the page.
export { html, render, useEffect, useLayoutEffect, useMemo, useRef, useState } from "../vendor/htm-preact/standalone.module.js";

export const start = JSON.parse(document.querySelector("#start").textContent);
export const lang = document.documentElement.lang;

export function _(text, fields = {}) {
  return (start.words[text] ?? text).replace(/\{(\w+)\}/g, (_field, name) => fields[name]);
}

export const mean = (values) => (values.length ? values.reduce((sum, value) => sum + value) / values.length : null);

// Not randomUUID, which a page served over plain HTTP does not get.
export const newKey = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");
