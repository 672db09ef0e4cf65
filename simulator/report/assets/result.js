// The whole report, and the views of one day, which all follow one policy and one moment.

import { byDayView } from "./by-day.js";
import { caseView, groundsView, reasoningView, sourcesView } from "./case.js";
import { html } from "./dom.js";
import { inspectorView } from "./inspector.js";
import { minutes, tell } from "./logic/story.js";
import { mapView } from "./map.js";
import { POLICY_NAMES } from "./service.js";
import { summaryView } from "./summary.js";
import { timelineView } from "./timeline.js";

export function reportView(data, onOpen = () => {}, first = 0) {
  const { review, results } = data;
  const day = html("div");
  const byDay = results.length > 1 && byDayView(data, open);

  function open(number) {
    day.replaceChildren(resultView(results[number], review.best, !byDay));
    if (byDay) byDay.update(number);
    onOpen(results[number], number);
  }

  open(first);
  const overDays = byDay && html("div", { class: review.sources.length > 0 && "pair" }, byDay.node, review.sources.length > 0 && sourcesView(review));
  return html("div", {}, caseView(data), reasoningView(data), groundsView(review), overDays, day);
}

function resultView(result, best, isAlone) {
  const story = tell(result, POLICY_NAMES);
  const views = [timelineView(story, select), mapView(story), inspectorView(story, select)];
  const follow = () => select(story.plans[picker.value], Math.min(story.start + Number(slider.value), story.end));
  const picker = html("select", { onchange: follow }, story.plans.map((plan, value) => html("option", { value }, plan.name)));
  const slider = html("input", { type: "range", min: 0, max: Math.ceil(story.end - story.start), oninput: follow });
  const moment = html("b");

  function select(plan, time, decision) {
    picker.value = story.plans.indexOf(plan);
    slider.value = time - story.start;
    moment.textContent = story.clock(time);
    slider.setAttribute("aria-valuetext", moment.textContent);
    const index = decision ?? Math.max(plan.decisions.findLastIndex((each) => minutes(each.now) <= time + 1e-3), 0);
    for (const view of views) view.update(plan, time, index);
  }

  const first = story.plans.find((plan) => plan.policy === best) ?? story.plans[0];
  select(first, first.decisions.length ? minutes(first.decisions[0].now) : story.end, 0);
  const controls = [html("label", {}, "Follow", picker), html("label", { class: "grow" }, "Time", slider), moment];
  return html(
    "article",
    {},
    summaryView(story, isAlone),
    views[0].node,
    html("div", { class: "card controls" }, controls),
    html("div", { class: "pair" }, views[1].node, views[2].node),
  );
}
