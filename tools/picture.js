// The page as it stands, as SVG: each element's box, text and drawing at its place.
() => {
  const parts = [];
  const at = ({ x, y, width, height }) =>
    `x="${x.toFixed()}" y="${y.toFixed()}" width="${width.toFixed()}" height="${height.toFixed()}"`;

  function text(node) {
    const range = document.createRange();
    range.selectNode(node);
    const { x, bottom, width, height } = range.getBoundingClientRect();
    const { color, fontSize, fontWeight } = getComputedStyle(node.parentElement);
    const words = new XMLSerializer().serializeToString(node).trim();
    const place = `x="${(x + width / 2).toFixed()}" y="${(bottom - height / 5).toFixed()}"`;
    const look = `fill="${color}" font-size="${fontSize}" font-weight="${fontWeight}"`;
    if (words && width) parts.push(`<text ${place} ${look}>${words}</text>`);
  }

  function drawing(svg) {
    const shapes = [...svg.querySelectorAll("path, circle")].map((shape) => {
      const { fill, stroke, strokeWidth, vectorEffect } = getComputedStyle(shape);
      const copy = shape.cloneNode();
      Object.assign(copy.style, { fill, stroke, strokeWidth, vectorEffect });
      return copy.outerHTML.replace(/(\.\d{3})\d+/g, "$1");
    });
    const view = ["viewBox", "preserveAspectRatio"].filter((name) => svg.hasAttribute(name));
    const fit = view.map((name) => `${name}="${svg.getAttribute(name)}"`).join(" ");
    parts.push(`<svg ${at(svg.getBoundingClientRect())} ${fit}>${shapes.join("")}</svg>`);
  }

  function walk(node) {
    if (node.nodeType === Node.TEXT_NODE) return text(node);
    const box = node.getBoundingClientRect();
    if (!box.width) return;
    if (node.tagName === "svg") return drawing(node);
    if (node.tagName === "CANVAS") return parts.push(`<image ${at(box)} href="${node.toDataURL()}"/>`);
    const { backgroundColor, borderTopColor, borderTopWidth, borderRadius } = getComputedStyle(node);
    const border = `stroke="${borderTopColor}" stroke-width="${borderTopWidth}" rx="${borderRadius}"`;
    if (backgroundColor !== "rgba(0, 0, 0, 0)") {
      parts.push(`<rect ${at(box)} fill="${backgroundColor}" ${border}/>`);
    }
    node.childNodes.forEach(walk);
  }

  walk(document.body);
  const { width, height } = document.body.getBoundingClientRect();
  const frame = `viewBox="0 0 ${width} ${height.toFixed()}" text-anchor="middle" font-family="sans-serif"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame}>\n${parts.join("\n")}\n</svg>\n`;
}
