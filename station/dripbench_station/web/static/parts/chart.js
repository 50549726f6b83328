// uPlot, sized to its box.
import { html, useLayoutEffect, useRef } from "../core/ui.js";

export const AXIS = { stroke: "#14202b", font: "13px system-ui", grid: { stroke: "#dde3e8", width: 1 } };

/** `options` are read again when `kind` changes. `range` is that of x, if it is not the data's. */
export function Chart({ kind, options, data, range, label }) {
  const box = useRef();
  const plot = useRef();
  useLayoutEffect(() => {
    const size = () => ({ width: box.current.clientWidth, height: box.current.clientHeight });
    plot.current = new uPlot({ ...size(), legend: { show: false }, ...options() }, data, box.current);
    const observer = new ResizeObserver(() => box.current && plot.current.setSize(size()));
    observer.observe(box.current);
    return () => {
      observer.disconnect();
      plot.current.destroy();
    };
  }, [kind]);
  useLayoutEffect(() => {
    plot.current.batch(() => {
      plot.current.setData(data, !range);
      if (range) plot.current.setScale("x", { min: range[0], max: range[1] });
    });
  });
  return html`<div class="plot" ref=${box} role="img" aria-label=${label} data-points=${data[0].length}></div>`;
}
