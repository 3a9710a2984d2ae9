function varargout = draw(result, varargin)
    % DRAW  Draw the panels of lines, dots and areas that the core lays out for a result.

    options = varargin;
    if isgraphics(result)  % The axes came first.
        options = [{'parent', result}, varargin(2:end)];
        result = varargin{1};
    end
    [parent, options] = take_option(options, 'parent');
    [color, options] = take_option(options, 'color');
    if isnumeric(color) && numel(color) == 3
        color = sprintf('#%02X%02X%02X', round(255 * color));
    end
    layout = fairband_mex('plot', result, 'color', color, options{:});
    if isscalar(layout.panels)
        if isempty(parent)
            parent = gca();
        end
        axes_drawn = newplot(parent);
        draw_panel(axes_drawn, layout.panels{1});
    elseif isempty(parent)
        axes_drawn = draw_panels(layout);
    else
        error('fairband:invalid_option', 'this figure has several panels, so leave ''parent'' out');
    end
    varargout = repmat({axes_drawn}, 1, nargout);
end

function axes_drawn = draw_panels(layout)
    window = gcf();
    clf(window);
    counts = [layout.columns, layout.rows];
    make_room(window, [440, 330] .* counts);
    heading = 0.1 * ~isempty(layout.title) / layout.rows;  % Its share of the height.
    extent = [1, 1 - heading] ./ counts;
    for i = numel(layout.panels):-1:1
        [column, row] = ind2sub(counts, i);
        corner = [column - 1, layout.rows - row] .* extent;
        position = [corner + [0.15, 0.17] .* extent, [0.8, 0.72] .* extent];
        axes_drawn(i) = axes('Parent', window, 'Position', position);
        draw_panel(axes_drawn(i), layout.panels{i});
    end
    if heading > 0
        annotation(window, 'textbox', [0, 1 - heading, 1, heading], 'String', layout.title, ...
                   'Interpreter', 'none', 'EdgeColor', 'none', 'FitBoxToText', 'off', ...
                   'HorizontalAlignment', 'center', 'VerticalAlignment', 'middle');
    end
end

function make_room(window, pixels)
    % A window that still has its default size grows to the right and downwards.
    position = get(window, 'Position');
    usual = get(0, 'DefaultFigurePosition');
    if isequal(position(3:4), usual(3:4)) && strcmp(get(window, 'WindowStyle'), 'normal')
        pixels = min(pixels, [1400, 900]);
        bottom = max(position(2) + position(4) - pixels(2), 1);
        set(window, 'Position', [position(1), bottom, pixels]);
    end
end

function [value, options] = take_option(options, name)
    value = [];
    at = 2 * find(cellfun(@(it) isequal(strcmpi(it, name), true), options(1:2:end - 1)), 1);
    if ~isempty(at)
        value = options{at};
        options(at - 1:at) = [];
    end
end

function draw_panel(ax, panel)
    x_limits = panel.x_limits;
    y_limits = panel.y_limits;
    y_before = y_limits;
    if ~isempty(get(ax, 'Children'))  % What hold has kept must stay in view.
        x_limits = hull(x_limits, get(ax, 'XLim'));
        y_before = get(ax, 'YLim');
    end
    drawn = cellfun(@(layer) {draw_layer(ax, layer, y_limits)}, panel.layers);
    title(ax, panel.title, 'Interpreter', 'none', 'FontWeight', 'normal');
    xlabel(ax, panel.x_label, 'Interpreter', 'none');
    ylabel(ax, panel.y_label, 'Interpreter', 'none');

    % The view grows upwards, so that the legend covers no curve.
    y_limits(1) = min(y_limits(1), y_before(1));
    if any(cellfun(@(layer) ~isempty(layer.label), panel.layers))
        y_limits(2) = y_limits(1) + diff(y_limits) / (1 - draw_legend(ax));
    end
    y_limits = hull(y_limits, y_before);
    set(ax, 'XLim', x_limits, 'YLim', y_limits, 'Box', 'on', 'Layer', 'top');
    for i = 1:numel(drawn)
        set(drawn{i}, 'YData', heights(panel.layers{i}, y_limits));
    end
end

function limits = hull(first, second)
    limits = [min(first(1), second(1)), max(first(2), second(2))];
end

function y = heights(layer, y_limits)
    % An infinite one stands for an edge of the view.
    y = layer.y(:);
    y(y == -Inf) = y_limits(1);
    y(y == Inf) = y_limits(2);
end

function drawn = draw_layer(ax, layer, y_limits)
    common = {'Parent', ax, 'XData', layer.x(:), 'YData', heights(layer, y_limits)};
    color = layer.color;
    if strcmp(layer.type, 'area')
        drawn = patch(common{:}, 'FaceColor', color, 'FaceAlpha', layer.opacity, ...
                      'EdgeColor', 'none');
    else
        if color(1) == '#'  % A line cannot be transparent, so it fades towards white.
            color = 1 - layer.opacity * (1 - sscanf(color(2:end), '%2x')' / 255);
        end
        styles = struct('solid', '-', 'dashed', '--', 'dotted', ':', 'dotdash', '-.');
        drawn = line(common{:}, 'Color', color, 'LineStyle', styles.(layer.dashes), ...
                     'LineWidth', 0.75 * layer.width);
    end
    if strcmp(layer.type, 'dots')
        set(drawn, 'LineStyle', 'none', 'Marker', '.', 'MarkerSize', 12);
    end
    if ~isempty(layer.label)
        set(drawn, 'DisplayName', layer.label, 'Tag', 'fairband entry');
    end
end

function share = draw_legend(ax)
    % It also has the entries of what was drawn into these axes before. SHARE is that of the height.
    entries = flipud(findobj(ax, 'Tag', 'fairband entry'));
    key = legend(ax, entries, cellstr(get(entries, 'DisplayName')), 'Location', 'north');
    set(key, 'Interpreter', 'none', 'FontSize', 8);
    share = 0.25;
    if ~isprop(key, 'NumColumns')  % The legend of Octave's gnuplot has no columns and no size.
        return
    end
    frame = get(ax, 'Position');
    slack = 1.35;  % A printed legend can be that much larger than on the screen.
    for columns = min(3, numel(entries)):-1:1
        set(key, 'NumColumns', columns);
        taken = get(key, 'Position');
        if slack * taken(3) <= frame(3)
            break
        end
    end
    share = min(slack * max(1 - (taken(2) - frame(2)) / frame(4), 0), 0.5);
end
