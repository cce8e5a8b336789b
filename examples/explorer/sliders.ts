/// <reference lib="dom" />

/**
 * Fills `parent` with a slider and a number field for each named value, which they keep up to date.
 */
export function showSliders(
  parent: HTMLElement,
  values: Map<string, number>,
  changed: () => void,
  names: string[] = [...values.keys()],
): void {
  parent.replaceChildren(...names.map((name) => {
    const row = Object.assign(document.createElement("div"), { className: "slider" });
    const label = Object.assign(document.createElement("span"), { textContent: name });
    const range = Object.assign(document.createElement("input"), {
      type: "range",
      min: "-1",
      max: "1",
      step: "0.002",
    });
    const field = Object.assign(document.createElement("input"), {
      ariaLabel: name,
      inputMode: "decimal",
    });
    range.ariaLabel = `${name} slider`;
    // The slider spans half to one and a half times the value that was last typed.
    let centre = values.get(name)!;
    range.value = "0";
    field.value = String(centre);
    range.oninput = () => {
      field.value = String(
        Number((centre + range.valueAsNumber * (Math.abs(centre) / 2 || 1)).toPrecision(6)),
      );
      values.set(name, Number(field.value));
      changed();
    };
    field.oninput = () => {
      values.set(name, field.value.trim() === "" ? NaN : Number(field.value));
      if (Number.isFinite(values.get(name))) centre = values.get(name)!;
      range.value = "0";
      changed();
    };
    row.append(label, range, field);
    return row;
  }));
}
