// The programs that run on the graphics card. Light and stripes are fixed to the eye.
/* exported RAMP, SHADERS */

/** The colours from the most negative curvature to the most positive, in sRGB. */
const RAMP = [
  [38, 70, 170],
  [70, 175, 215],
  [150, 205, 150],
  [250, 205, 80],
  [210, 50, 40],
];

const VERTEX_HEAD = `#version 300 es
uniform mat3 turn;
uniform vec2 magnify, shift, pixel;
uniform float eye;
// A lift draws a thing as if it were that much nearer, so that it shows on a surface.
vec4 project(vec3 position, float lift) {
  vec3 seen = turn * position;
  float w = 1.0 - seen.z / eye;
  return vec4((seen.xy + shift * w) * magnify, -(seen.z + lift) / eye, w);
}
`;

const FRAGMENT_HEAD = `#version 300 es
precision highp float;
uniform vec4 tint;
// The curvature at the end of the ramp, or 0 for no curvature colours.
uniform float range;
out vec4 colour;
vec3 ramp(float share) {
  vec3 stops[5] = vec3[](${RAMP.map((stop) => `vec3(${stop})`)});
  float at = 4.0 * clamp(share, 0.0, 0.9999);
  return mix(stops[int(at)], stops[int(at) + 1], fract(at)) / 255.0;
}
`;

const SURFACE_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 principal;
uniform int measure;
out vec3 facing, sight;
out float curvature;
void main() {
  facing = turn * normal;
  sight = turn * position - vec3(0.0, 0.0, eye);
  float largest = abs(principal.x) > abs(principal.y) ? principal.x : principal.y;
  curvature = vec3((principal.x + principal.y) / 2.0, principal.x * principal.y, largest)[measure];
  gl_Position = project(position, 0.0);
}`;

const SURFACE_FRAGMENT = `${FRAGMENT_HEAD}
uniform bool zebra;
in vec3 facing, sight;
in float curvature;
void main() {
  vec3 n = normalize(gl_FrontFacing ? facing : -facing), ray = normalize(sight);
  vec3 mirrored = reflect(ray, n), key = normalize(vec3(-0.68, 0.40, 0.61));
  vec3 paint = gl_FrontFacing ? tint.rgb : mix(tint.rgb, vec3(0.85, 0.92, 0.95), 0.45);
  paint = pow(range > 0.0 ? ramp(0.5 + 0.5 * curvature / range) : paint, vec3(2.2));
  vec3 light = mix(vec3(0.10, 0.10, 0.13), vec3(0.26, 0.28, 0.32), 0.5 + 0.5 * n.y)
    + vec3(1.02, 0.97, 0.88) * pow(max(0.0, 0.8 * dot(n, key) + 0.2), 1.6)
    + vec3(0.16, 0.19, 0.24) * max(0.0, dot(n, normalize(vec3(0.8, -0.1, 0.45))));
  float glint = max(0.0, dot(mirrored, key));
  float gloss = 0.22 * pow(glint, 60.0) + 0.05 * pow(glint, 6.0)
    + 0.14 * pow(max(0.0, 1.0 - abs(dot(n, ray))), 3.0);
  if (range > 0.0) {
    light = 0.45 + 0.5 * light;
    gloss *= 0.3;
  }
  // Isophotes: bands of equal angle between the normal and an axis across the line of sight.
  float phase = 7.0 * acos(clamp(dot(n, normalize(vec3(0.35, 1.0, -0.3))), -1.0, 1.0));
  float blur = 2.0 * fwidth(phase) + 1e-4;
  float bright = smoothstep(-blur, blur, 2.0 * abs(2.0 * fract(phase) - 1.0) - 1.0);
  if (zebra) {
    paint = mix(vec3(0.012, 0.016, 0.024), range > 0.0 ? paint : vec3(0.92), bright);
    light = 0.5 + 0.45 * light;
    gloss *= 0.2;
  }
  colour = vec4(pow(paint * light + gloss, vec3(1.0 / 2.2)), 1.0);
}`;

const WIRE_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in vec3 position;
void main() { gl_Position = project(position, 0.001); }`;

const WIRE_FRAGMENT = `${FRAGMENT_HEAD}
void main() { colour = vec4(tint.rgb, 1.0) * tint.a; }`;

// WebGL's own lines are one pixel wide, so each segment is a rectangle.
const LINE_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in vec4 start;
layout(location = 1) in vec4 end;
uniform float size;
out float curvature;
void main() {
  vec4 from = project(start.xyz, 0.004), to = project(end.xyz, 0.004);
  vec2 along = normalize((to.xy / to.w - from.xy / from.w) / pixel + vec2(1e-9, 0.0));
  bool isEnd = gl_VertexID > 1;
  vec2 side = vec2(-along.y, along.x) * (gl_VertexID % 2 == 0 ? 1.0 : -1.0);
  gl_Position = isEnd ? to : from;
  gl_Position.xy += (side + along * (isEnd ? 0.3 : -0.3)) * pixel * size / 2.0 * gl_Position.w;
  curvature = isEnd ? end.w : start.w;
  if (start.w < 0.0 || end.w < 0.0) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
}`;

const LINE_FRAGMENT = `${FRAGMENT_HEAD}
in float curvature;
void main() { colour = vec4(range > 0.0 ? ramp(curvature / range) : tint.rgb, 1.0) * tint.a; }`;

const DOT_VERTEX = `${VERTEX_HEAD}
layout(location = 0) in vec4 position;
uniform float size;
void main() {
  gl_Position = project(position.xyz, 0.005 + 1.5 * size * pixel.y / magnify.y);
  gl_PointSize = size + 1.0;
}`;

const DOT_FRAGMENT = `${FRAGMENT_HEAD}
void main() {
  float radius = 2.0 * length(gl_PointCoord - 0.5);
  float cover = clamp((1.0 - radius) / max(fwidth(radius), 1e-3), 0.0, 1.0);
  if (cover == 0.0) discard;
  colour = vec4(tint.rgb * (1.1 - 0.3 * gl_PointCoord.y), 1.0) * tint.a * cover;
}`;

const SHADERS = {
  surface: [SURFACE_VERTEX, SURFACE_FRAGMENT],
  wire: [WIRE_VERTEX, WIRE_FRAGMENT],
  line: [LINE_VERTEX, LINE_FRAGMENT],
  dot: [DOT_VERTEX, DOT_FRAGMENT],
};
