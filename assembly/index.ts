export function fill(target: usize, from: i32, to: i32, value: f64): void {
  for (let i = from; i < to; i++) store<f64>(target + ((<usize>i) << 3), value);
}
