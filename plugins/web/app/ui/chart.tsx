import type { JSX } from "preact";
import { figure } from "./format.ts";

/** One line of a chart. */
interface Series {
  name: string;
  color: string;
  values: number[];
}

/** Lines over evenly spaced steps. `from` and `to` name the first and the last, and `cursor` marks one. */
export function Chart(
  { label, series, from, to, cursor }: { label: string; series: Series[]; from: string; to: string; cursor?: number },
): JSX.Element {
  const all = series.flatMap(({ values }) => values);
  const [least, most] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), all[0] ?? 0));
  const [low, high] = least === most ? [least - 1, most + 1] : [least, most];
  const steps = Math.max(1, ...series.map(({ values }) => values.length - 1));
  const line = (values: number[]): string =>
    (values.length === 1 ? [...values, ...values] : values).map((value, step) => `${step},${high - value}`).join(" ");
  const ends = series.map(({ name, values }) => `${name} from ${figure(values[0])} to ${figure(values.at(-1) ?? 0)}`);
  return (
    <div class="chart" role="img" aria-label={`${label}: ${ends.join(", ")}`}>
      <div class="y">
        <span>{figure(high)}</span>
        <span>{figure(low)}</span>
      </div>
      <svg viewBox={`0 0 ${steps} ${high - low}`} preserveAspectRatio="none">
        {[0, 0.5, 1].map((part) => <path key={part} class="rule" d={`M0 ${part * (high - low)}h${steps}`} />)}
        {cursor !== undefined && <path class="cursor" d={`M${cursor} 0v${high - low}`} />}
        {series.map(({ color, values }, index) => <polyline key={index} points={line(values)} stroke={color} />)}
      </svg>
      <div class="x">
        <span>{from}</span>
        <span>{to}</span>
      </div>
    </div>
  );
}
