// The page is for people who have never seen a study file, so it says everything in the trade's words.

/** Returns the words for a key: of a metric, of an input or one of its parameters, or of several inputs. */
function words(key) {
  if (Object.hasOwn(data.words, key)) return data.words[key];
  const [, shared, combination] = /^(.*), (wire 1 . wire 2)$/.exec(key) ?? [];
  if (shared) return `${words(Object.hasOwn(data.words, shared) ? shared : `wire.${shared}`)}, ${combination}`;
  const parts = key.split("+");
  if (parts.length === 2 && parts[0].replace("wire1.", "wire2.") === parts[1])
    return `${words(parts[0].replace("wire1.", "wire."))}, both wires`;
  if (parts.length > 1) return parts.map(words).join(" + ");
  const [, input, parameter] = /^(.*)\.(\w+)$/.exec(key) ?? [];
  if (input && Object.hasOwn(data.words, input))
    return `${words(input)}, ${{ sigma: "σ", cpk: "Cpk", min: "least", max: "greatest" }[parameter] ?? parameter}`;
  return key;
}

const allLimits = () => (data.summary.limits?.length ? data.summary.limits : (data.design?.specification ?? []));
const limitsOn = metric => allLimits().filter(other => other.metric === metric);
const asSpecified = name => data.design?.specification.find(limit => limit.name === name);

/** Returns a text such as "at 13.28 GHz" for a limit at one frequency or time, and else an empty one. */
function onlyPlaceOf({ name }) {
  const { segments = [], position_unit } = asSpecified(name) ?? {};
  const places = new Set(segments.flatMap(({ points }) => points.map(([position]) => position)));
  return places.size === 1 && !places.has(0) ? `at ${quantity([...places][0], position_unit)}` : "";
}

/** Returns the name that the study's author gave a limit, or else what tells it from the others on its metric, if any. */
function limitTag({ name, metric }) {
  const defaultName = asSpecified(name)?.s_parameter.trim().toLowerCase().replace("/", "-") || metric;
  if (name.replace(/_\d+$/, "") !== defaultName) return name;
  if (limitsOn(metric).length === 1) return "";
  const place = onlyPlaceOf({ name });
  return place && limitsOn(metric).filter(other => onlyPlaceOf(other) === place).length === 1 ? place : name;
}

/** A limit's tag is added only where its metric does not tell it from the others. */
const limitWords = limit => words(limit.metric) + (limitsOn(limit.metric).length === 1 ? "" : ` [${limitTag(limit)}]`);

/** An analysis names each of its outputs by a limit or by a metric. */
function outputWords(name) {
  const limit = allLimits().find(other => other.name === name);
  return limit ? limitWords(limit) : words(name);
}

const isBalanced = (metric, loss) => data.conversions.includes(metric) && loss > data.balanced_loss;
const metricValue = (metric, value, unit) => (isBalanced(metric, value) ? "balanced" : quantity(value, unit));
const marginValue = (metric, margin, unit) =>
  isBalanced(metric, margin) ? "balanced" : badIf(margin < 0, quantity(margin, unit));

/** Says where a margin lies. A TDT's belongs to no frequency. */
const placeOf = (frequency, time) => (time !== undefined ? quantity(time, "s") : frequency ? quantity(frequency, "Hz") : "");
