// The page down to the element `last`, as SVG: each box, line of text and drawing at its place.
(last) => {
  const MARGIN_PX = 12;
  const { width } = document.documentElement.getBoundingClientRect();
  const height = Math.round(last.getBoundingClientRect().bottom + MARGIN_PX);
  const parts = [];
  const at = ({ x, y, width, height }) =>
    `x="${x.toFixed()}" y="${y.toFixed()}" width="${width.toFixed()}" height="${height.toFixed()}"`;
  const escaped = (words) => new XMLSerializer().serializeToString(new Text(words));
  const rounded = (markup, decimals) => markup.replace(/\d+\.\d+/g, (value) => Number(Number(value).toFixed(decimals)));

  // Its length is stated, since the reader's font may be another.
  function line(words, { x, bottom, height }, length, { color, fontSize, fontWeight }) {
    const place = `x="${x.toFixed()}" y="${(bottom - height / 5).toFixed()}" textLength="${length.toFixed()}"`;
    const look = `fill="${color}" font-size="${fontSize}" font-weight="${fontWeight}"`;
    parts.push(`<text ${place} lengthAdjust="spacingAndGlyphs" ${look}>${escaped(words)}</text>`);
  }

  function text(node) {
    const words = [...node.data.matchAll(/\S+/g)].map((word) => {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      return { word: word[0], box: range.getBoundingClientRect() };
    });
    for (const row of Map.groupBy(words.filter(({ box }) => box.width), ({ box }) => box.top).values()) {
      const length = row.at(-1).box.right - row[0].box.left;
      line(row.map(({ word }) => word).join(" "), row[0].box, length, getComputedStyle(node.parentElement));
    }
  }

  function field(node, box, style) {
    const words = node.selectedOptions?.[0].text ?? node.value;
    const place = `x="${(box.x + 10).toFixed()}" y="${(box.y + box.height / 2).toFixed()}" dy=".35em"`;
    if (words) parts.push(`<text ${place} fill="${style.color}" font-size="${style.fontSize}">${escaped(words)}</text>`);
  }

  function drawing(svg, box) {
    const shapes = [...svg.querySelectorAll("path, circle")].map((shape) => {
      const { fill, stroke, strokeWidth, vectorEffect } = getComputedStyle(shape);
      const copy = shape.cloneNode();
      Object.assign(copy.style, { fill, stroke, strokeWidth, vectorEffect });
      return rounded(copy.outerHTML, svg.viewBox.baseVal.width < 10 ? 3 : 0);
    });
    const view = ["viewBox", "preserveAspectRatio"].filter((name) => svg.hasAttribute(name));
    const fit = view.map((name) => `${name}="${svg.getAttribute(name)}"`).join(" ");
    parts.push(`<svg ${at(box)} ${fit}>${shapes.join("")}</svg>`);
  }

  function image({ currentSrc }, box) {
    const request = new XMLHttpRequest();
    const isInline = currentSrc.startsWith("data:");
    if (!isInline) {
      request.open("GET", currentSrc, false);
      request.send();
    }
    const bytes = () => Uint8Array.from(atob(currentSrc.split(",")[1]), (letter) => letter.charCodeAt(0));
    const markup = isInline ? new TextDecoder().decode(bytes()) : request.responseText;
    const svg = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
    for (const path of isInline ? svg.querySelectorAll("path") : []) {
      path.setAttribute("d", rounded(path.getAttribute("d"), 1).replace(/\s*([A-Za-z])\s*/g, "$1"));
    }
    const inner = svg.innerHTML.replace(/>\s+</g, "><").replace(/ xmlns(:\w+)?="[^"]*"/g, "").replaceAll("xlink:", "");
    parts.push(`<svg ${at(box)} viewBox="${svg.getAttribute("viewBox")}">${inner}</svg>`);
  }

  function frame(box, { backgroundColor, borderBottomColor, borderBottomWidth, borderTopWidth, borderRadius }) {
    const fill = backgroundColor === "rgba(0, 0, 0, 0)" ? "none" : backgroundColor;
    const hasBorder = borderTopWidth !== "0px" && borderBottomWidth !== "0px";
    const border = hasBorder ? ` stroke="${borderBottomColor}" stroke-width="${borderBottomWidth}"` : "";
    if (fill !== "none" || border) parts.push(`<rect ${at(box)} fill="${fill}" rx="${borderRadius}"${border}/>`);
  }

  function walk(node) {
    if (node.nodeType === Node.TEXT_NODE) return text(node);
    if (node.nodeType !== Node.ELEMENT_NODE || !node.checkVisibility()) return;
    const [box, style] = [node.getBoundingClientRect(), getComputedStyle(node)];
    if (box.top > height - MARGIN_PX || node.type === "radio") return;
    if (node.tagName === "svg") return drawing(node, box);
    if (node.tagName === "IMG") return image(node, box);
    if (node.tagName === "CANVAS") return parts.push(`<image ${at(box)} href="${node.toDataURL("image/webp", 0.8)}"/>`);
    if (style.opacity < 1) parts.push(`<g opacity="${style.opacity}">`);
    frame(box, style);
    if (node.matches("input, select")) field(node, box, style);
    else node.childNodes.forEach(walk);
    if (style.opacity < 1) parts.push("</g>");
  }

  parts.push(`<rect width="${width}" height="${height}" fill="${getComputedStyle(document.body).backgroundColor}"/>`);
  walk(document.body);
  const size = `viewBox="0 0 ${width} ${height}" font-family="DejaVu Sans, Verdana, sans-serif"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}>\n${parts.join("\n")}\n</svg>\n`;
}
