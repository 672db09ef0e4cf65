// The views of one result, all following one policy and one moment.

function resultView(result) {
  const story = tell(result);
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
    for (const view of views) view.update(plan, time, decision);
  }

  select(story.plans.slice(0, result.runs.length).reduce((best, plan) => (plan.served > best.served ? plan : best)), story.end);
  const controls = [html("label", {}, "Follow", picker), html("label", { class: "grow" }, "Time", slider), moment];
  return html(
    "article",
    {},
    summaryView(story),
    views[0].node,
    html("div", { class: "card controls" }, controls),
    html("div", { class: "pair" }, views[1].node, views[2].node),
  );
}
