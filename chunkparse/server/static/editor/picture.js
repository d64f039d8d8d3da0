// The draft as a picture in either style, and its downloads.

import { wanted } from "../answers.js";
import { byId, element, redraw, showValue } from "../dom.js";
import { download, posted } from "../server.js";
import { attempt, change, state } from "../state.js";
import { stepOf } from "./work.js";

const panel = byId("picture", HTMLDetailsElement);
const style = byId("style", HTMLSelectElement);
const withTags = byId("with-tags", HTMLInputElement);
const withRoot = byId("with-root", HTMLInputElement);

function request() {
  return posted({
    draft: stepOf()?.draft,
    style: state.style,
    tags: state.withTags,
    root: state.withRoot,
  });
}

export function drawPicture() {
  panel.open = state.showsPicture;
  showValue(style, state.style);
  withTags.checked = state.withTags;
  withRoot.checked = state.withRoot;
  if (!state.showsPicture) return;
  const { value, refusal, isPending } = wanted("picture", "editor/picture", {}, request());
  byId("preview").ariaBusy = String(isPending);
  redraw(byId("preview"), [value, refusal?.message], () => {
    if (refusal) return [element("p", { className: "fault" }, refusal.message)];
    const src = value && `data:image/svg+xml,${encodeURIComponent(value.svg)}`;
    return [src && element("img", { src, alt: "The tree as it will be downloaded" })];
  });
}

byId("picture-summary").onclick = (event) => {
  event.preventDefault();
  change({ showsPicture: !state.showsPicture });
};
style.onchange = () => change({ style: style.value });
withTags.onchange = () => change({ withTags: withTags.checked });
withRoot.onchange = () => change({ withRoot: withRoot.checked });
for (const suffix of ["png", "svg", "pdf", "tex", "mrg"]) {
  byId(`download-draft-${suffix}`).onclick = () =>
    attempt(() => download(`draft.${suffix}`, {}, request()));
}
