import type { Arrow } from '../../pintos/picture/picture';

const SVG = 'http://www.w3.org/2000/svg';
const HEAD_LENGTH = 7;
const HEAD_WIDTH = 4;
const CORNER = 6;
/** Arrows that run side by side keep this far apart. */
const LANE = 9;
const FIRST_LANE = 15;

export function partOf(id: string): HTMLElement | null {
  return document.getElementById(`part-${id}`);
}

/** Arrows between the columns run in the gutter; those within a column, in its right margin. */
export function drawArrows(svg: Element, arrows: Arrow[]): void {
  const origin = svg.getBoundingClientRect();
  const lanes = { gutter: 0, margin: 0 };
  const drawn = arrows.flatMap(({ from, to, kind }) => {
    const [start, end] = [from, to].map((id) => partOf(id)?.getBoundingClientRect());
    if (!start || !end) return [];
    const [y1, y2] = [start, end].map((box) => box.top + Math.min(box.height / 2, 10) - origin.top);
    const sameColumn = Math.abs(start.left - end.left) < start.width / 2;
    const rightwards = !sameColumn && start.left < end.left;
    const x1 = (sameColumn || rightwards ? start.right : start.left) - origin.left;
    const x2 = (rightwards ? end.left : end.right) - origin.left;
    const lane = sameColumn ? lanes.margin++ : lanes.gutter++;
    const x = (sameColumn ? x1 : Math.min(x1, x2)) + FIRST_LANE + lane * LANE;

    const group = shape('g', { class: `arrow ${kind}` });
    const back = rightwards ? -HEAD_LENGTH : HEAD_LENGTH;
    group.append(
      shape('path', { d: elbow(x1, y1, x, x2 + back, y2), class: 'shaft' }),
      shape('circle', { cx: String(x1), cy: String(y1), r: '3' }),
      shape('path', { d: `M${x2} ${y2} l${back} ${-HEAD_WIDTH} v${2 * HEAD_WIDTH} z` }),
    );
    return [group];
  });
  svg.replaceChildren(...drawn);
}

/** Across to `x`, up or down, and across again, with round corners. */
function elbow(x1: number, y1: number, x: number, x2: number, y2: number): string {
  const radius = Math.min(CORNER, Math.abs(y2 - y1) / 2);
  const down = Math.sign(y2 - y1) * radius;
  const [before, after] = [x1, x2].map((end) => x + Math.sign(end - x) * radius);
  return `M${x1} ${y1} H${before} Q${x} ${y1} ${x} ${y1 + down} V${y2 - down} Q${x} ${y2} ${after} ${y2} H${x2}`;
}

function shape(tag: string, attributes: Record<string, string>): Element {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}
