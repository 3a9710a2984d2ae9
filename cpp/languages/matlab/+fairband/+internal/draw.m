function axes_drawn = draw(packed, options)
    % DRAW  Draw the panels of lines, dots and areas that the core lays out for a result.

    [parent, options] = take_option(options, 'parent');
    [color, options] = take_option(options, 'color');
    if isnumeric(color) && numel(color) == 3
        color = sprintf('#%02X%02X%02X', round(255 * color));
    end
    layout = fairband_mex('plot', packed, 'color', color, options{:});
    if isscalar(layout.panels)
        if isempty(parent)
            parent = gca();
        end
        axes_drawn = newplot(parent);
        draw_panel(axes_drawn, layout.panels{1});
        return
    end
    if ~isempty(parent)
        error('fairband:invalid_option', 'this figure has several panels, so leave ''parent'' out');
    end
    clf();
    for i = numel(layout.panels):-1:1
        axes_drawn(i) = subplot(layout.rows, layout.columns, i);
        draw_panel(axes_drawn(i), layout.panels{i});
    end
    annotation('textbox', [0, 0.96, 1, 0.04], 'String', layout.title, 'Interpreter', 'none', ...
               'EdgeColor', 'none', 'HorizontalAlignment', 'center', 'FitBoxToText', 'off', ...
               'VerticalAlignment', 'middle');
end

function [value, options] = take_option(options, name)
    value = [];
    at = 2 * find(cellfun(@(it) isequal(it, name), options(1:2:end - 1)), 1);
    if ~isempty(at)
        value = options{at};
        options(at - 1:at) = [];
    end
end

function draw_panel(ax, panel)
    labels = cellfun(@(layer) layer.label, panel.layers, 'UniformOutput', false);
    has_legend = ~all(cellfun(@isempty, labels));
    x_limits = panel.x_limits;
    y_limits = panel.y_limits;
    if has_legend  % The view grows upwards, so that the legend covers no curve.
        y_limits(2) = y_limits(2) + 0.3 * diff(y_limits);
    end
    if ~isempty(get(ax, 'Children'))  % What hold has kept must stay in view.
        x_limits = hull(x_limits, get(ax, 'XLim'));
        y_limits = hull(y_limits, get(ax, 'YLim'));
    end
    for i = 1:numel(panel.layers)
        drawn = draw_layer(ax, panel.layers{i}, y_limits);
        if ~isempty(labels{i})
            set(drawn, 'DisplayName', labels{i}, 'Tag', 'fairband entry');
        end
    end
    set(ax, 'XLim', x_limits, 'YLim', y_limits, 'Box', 'on', 'Layer', 'top');
    title(ax, panel.title, 'Interpreter', 'none', 'FontWeight', 'normal');
    xlabel(ax, panel.x_label, 'Interpreter', 'none');
    ylabel(ax, panel.y_label, 'Interpreter', 'none');
    if has_legend
        draw_legend(ax);
    end
end

function limits = hull(first, second)
    limits = [min(first(1), second(1)), max(first(2), second(2))];
end

function drawn = draw_layer(ax, layer, y_limits)
    y = layer.y;
    y(y == -Inf) = y_limits(1);
    y(y == Inf) = y_limits(2);
    color = layer.color;
    if strcmp(layer.type, 'area')
        drawn = patch('Parent', ax, 'XData', layer.x(:), 'YData', y(:), 'FaceColor', color, ...
                      'FaceAlpha', layer.opacity, 'EdgeColor', 'none');
        return
    end
    if color(1) == '#'  % A line cannot be transparent, so it fades towards white.
        color = 1 - layer.opacity * (1 - sscanf(color(2:end), '%2x')' / 255);
    end
    styles = struct('solid', '-', 'dashed', '--', 'dotted', ':', 'dotdash', '-.');
    drawn = line('Parent', ax, 'XData', layer.x, 'YData', y, 'Color', color, ...
                 'LineStyle', styles.(layer.dashes), 'LineWidth', 0.75 * layer.width);
    if strcmp(layer.type, 'dots')
        set(drawn, 'LineStyle', 'none', 'Marker', '.', 'MarkerSize', 12);
    end
end

function draw_legend(ax)
    % It also has the entries of the results that were drawn into these axes before.
    entries = flipud(findobj(ax, 'Tag', 'fairband entry'));
    labels = cellstr(get(entries, 'DisplayName'));
    key = legend(ax, entries, labels, 'Location', 'north');
    set(key, 'Interpreter', 'none', 'FontSize', 8);
    if isprop(key, 'NumColumns')
        set(key, 'NumColumns', 2);
    end
end
