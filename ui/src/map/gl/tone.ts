// The last step of every shader of ours: fading what is stale, and keeping the night red.

export const STALE_OPACITY = 0.6;

/** GLSL. `tone` takes and gives premultiplied colour; `stale` is 0 or 1. */
export const TONE = `
uniform bool redOnly;
vec4 tone(vec4 paint, float stale) {
  float grey = dot(paint.rgb, vec3(0.299, 0.587, 0.114));
  vec3 light = redOnly ? vec3(max(paint.r, grey), 0.0, 0.0) : mix(paint.rgb, vec3(grey), 0.8 * stale);
  return vec4(light, paint.a) * mix(1.0, ${STALE_OPACITY}, stale);
}`;
