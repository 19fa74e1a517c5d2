import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as prometheus from '@grafana/grafana-foundation-sdk/prometheus';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';

export const datasource = { type: 'prometheus', uid: '${datasource}' };

interface PanelText {
  title: string;
  description: string;
  unit?: string;
}

interface Figure extends PanelText {
  query: string;
  /** The colour of the lowest values, then each colour with the value from which it holds. */
  colors?: [string, ...[number, string][]];
}

/** One present value, a sixth of the row wide. */
export function figure({ title, description, unit = 'locale', query, colors = ['text'] }: Figure): stat.PanelBuilder {
  const [base, ...steps] = colors;
  return new stat.PanelBuilder()
    .title(title)
    .description(description)
    .datasource(datasource)
    .unit(unit)
    .span(4)
    .height(4)
    .noValue('no data')
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.Value)
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Thresholds))
    .thresholds(
      new dashboard.ThresholdsConfigBuilder()
        .mode(dashboard.ThresholdsMode.Absolute)
        .steps([{ value: null, color: base }, ...steps.map(([value, color]) => ({ value, color }))]),
    )
    .withTarget(new prometheus.DataqueryBuilder().refId('A').expr(query).instant());
}

interface Graph extends PanelText {
  /** Each query under its legend. */
  queries: Record<string, string>;
  /** Of the row's 24 columns. */
  width?: number;
}

export function graph({ title, description, unit = 'short', queries, width = 8 }: Graph): timeseries.PanelBuilder {
  const targets = Object.entries(queries).map(([legend, query], index) =>
    new prometheus.DataqueryBuilder().refId('ABCD'.charAt(index)).expr(query).legendFormat(legend).range(),
  );
  return new timeseries.PanelBuilder()
    .title(title)
    .description(description)
    .datasource(datasource)
    .unit(unit)
    .span(width)
    .height(8)
    .axisSoftMin(0)
    .lineWidth(2)
    .fillOpacity(8)
    .showPoints(common.VisibilityMode.Auto)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.PaletteClassic))
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.List)
        .placement(common.LegendPlacement.Bottom),
    )
    .tooltip(
      new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi).sort(common.SortOrder.Descending),
    )
    .targets(targets);
}
