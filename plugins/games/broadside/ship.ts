import { z } from "orrery";

/** Lengths are metres, times are ticks, and angles are degrees clockwise. North is 0, and towards negative `y`. */
const SEA_RADIUS = 600;
export const TOP_SPEED = 5;
export const TURN_RATE = 6;
export const GUN_RANGE = 200;
/** How far from square to the hull a broadside reaches, either way. */
export const GUN_ARC = 15;
const RELOAD_TICKS = 25;
export const BEAM = { left: -90, right: 90 };

/** Sent with every view, so that boards and bots need no copy of them. */
export const RULES = {
  sea_radius: SEA_RADIUS,
  top_speed: TOP_SPEED,
  gun_range: GUN_RANGE,
  gun_arc: GUN_ARC,
  reload_ticks: RELOAD_TICKS,
};

export const move = z.discriminatedUnion("action", [
  z.strictObject({ action: z.enum(["accelerate", "decelerate", "turn_left", "turn_right"]) }),
  z.strictObject({ action: z.literal("fire"), side: z.enum(["left", "right"]) }),
]);

export type Move = z.output<typeof move>;
type Side = keyof typeof BEAM;

export interface Ship {
  player: string;
  x: number;
  y: number;
  heading: number;
  speed: number;
  health: number;
  /** The ticks until each side can fire again. */
  reload: Record<Side, number>;
}

/** The same angle, from -180 up to 180. */
export const signed = (degrees: number): number => (degrees % 360 + 540) % 360 - 180;

/** Keeps the state short. Adding 0 turns -0, which JSON cannot hold, into 0. */
export const rounded = (value: number): number => Math.round(value * 10) / 10 + 0;

/** Where `other` lies from `ship`. A bearing of 0 is dead ahead, and 90 is on the right beam. */
export function sight(ship: Ship, other: Ship): { distance: number; bearing: number } {
  const [east, north] = [other.x - ship.x, ship.y - other.y];
  return { distance: Math.hypot(east, north), bearing: signed(Math.atan2(east, north) * 180 / Math.PI - ship.heading) };
}

export function steer(ship: Ship, { action }: Move): void {
  if (action === "accelerate") ship.speed = Math.min(TOP_SPEED, ship.speed + 1);
  if (action === "decelerate") ship.speed = Math.max(0, ship.speed - 1);
  if (action === "turn_left") ship.heading = (ship.heading + 360 - TURN_RATE) % 360;
  if (action === "turn_right") ship.heading = (ship.heading + TURN_RATE) % 360;
}

/** One tick passes. A current at the rim of the sea holds ships in, so that nobody can flee for ever. */
export function sail(ship: Ship): void {
  const radians = ship.heading * Math.PI / 180;
  const [x, y] = [ship.x + ship.speed * Math.sin(radians), ship.y - ship.speed * Math.cos(radians)];
  const overshoot = Math.max(1, Math.hypot(x, y) / SEA_RADIUS);
  ship.x = rounded(x / overshoot);
  ship.y = rounded(y / overshoot);
  ship.reload = { left: Math.max(0, ship.reload.left - 1), right: Math.max(0, ship.reload.right - 1) };
}

/** A loaded side hits the nearest ship in its arc: for 25 at point-blank, down to 10 at full range. */
export function fire(ship: Ship, side: Side, afloat: Ship[]): void {
  if (ship.reload[side] > 0) return;
  ship.reload[side] = RELOAD_TICKS;
  const [hit] = afloat
    .filter((other) => other !== ship)
    .map((target) => ({ target, ...sight(ship, target) }))
    .filter(({ distance, bearing }) => distance <= GUN_RANGE && Math.abs(bearing - BEAM[side]) <= GUN_ARC)
    .sort((a, b) => a.distance - b.distance);
  if (hit) hit.target.health = Math.max(0, hit.target.health - Math.round(25 - 15 * hit.distance / GUN_RANGE));
}
