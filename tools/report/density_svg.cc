#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "tools/formats/input/encoding.h"
#include "tools/report/density.h"

namespace tilegraph::tools {
namespace {

// The layout, in pixels.
constexpr double kPlotWidth = 900;
constexpr double kPlotHeight = 720;
constexpr double kMatrixLeft = 110;
constexpr double kMatrixTop = 70;
constexpr double kMatrixSide = 520;
constexpr double kMatrixBottom = kMatrixTop + kMatrixSide;
constexpr double kBarsLeft = kMatrixLeft + kMatrixSide + 40;
constexpr double kBarsWidth = 200;

// From light to dark, so that the order shows in grey too.
constexpr std::array<const char*, 8> kShades = {"#cfe3f0", "#a4cbe3", "#74b0d6", "#4a90c6",
                                                "#3a6bb0", "#3b4794", "#35246e", "#1d0b3a"};
constexpr const char* kBarColour = "#e08a3c";

// The smallest of 1, 2, 5, 10, 20, ... that is at least `least`.
uint64_t RoundStep(double least) {
  for (uint64_t power = 1;; power *= 10) {
    for (const uint64_t step : {power, 2 * power, 5 * power}) {
      if (static_cast<double>(step) >= least) return step;
    }
  }
}

// XML cannot hold control characters, and a graph's name need not be UTF-8.
std::string EscapedForXml(std::string_view text) {
  const bool is_valid =
      IsUtf8(text) && text.find("\uFFFE") == text.npos && text.find("\uFFFF") == text.npos;
  std::string escaped;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>') {
      escaped += fmt::format("&#{};", int{c});
    } else {
      escaped += (c >= ' ' && c <= '~') || (is_valid && (c & 0x80) != 0) ? c : '?';
    }
  }
  return escaped;
}

class DensityPicture {
 public:
  explicit DensityPicture(const Density& density) : density_(density) {}

  std::string Draw(const std::string& title) {
    Add(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}")"
        R"( font-family="sans-serif" font-size="13" fill="#222">)",
        kPlotWidth, kPlotHeight);
    Add(R"(<rect width="100%" height="100%" fill="#fff"/>)");
    Add(R"(<text x="{}" y="30" font-size="17">{}</text>)", kMatrixLeft, EscapedForXml(title));
    Text(kMatrixLeft, kMatrixTop - 10, "start", "Adjacency matrix");
    if (density_.cells == 0) {
      Text(kMatrixLeft + kMatrixSide / 2, kMatrixTop + kMatrixSide / 2, "middle", "no edges");
    } else {
      ChooseShades();
      DrawCells();
      DrawVertexAxes();
      DrawBars();
      DrawLegend();
    }
    Frame(kMatrixLeft, kMatrixSide);
    Add("</svg>");
    return std::move(svg_);
  }

 private:
  // Shades are evenly spaced on a logarithmic scale.
  void ChooseShades() {
    const auto most = static_cast<double>(std::ranges::max(density_.arcs));
    for (size_t shade = 0; shade < kShades.size(); ++shade) {
      const double least = std::pow(most, static_cast<double>(shade) / kShades.size());
      const auto rounded = static_cast<uint64_t>(std::llround(least));
      if (shade_starts_.empty() || rounded > shade_starts_.back()) shade_starts_.push_back(rounded);
    }
  }

  // With few shades in use, they are spread out up to the darkest.
  const char* Colour(size_t shade) const {
    return kShades[(shade + 1) * kShades.size() / shade_starts_.size() - 1];
  }

  // One path for each shade, in which a run of cells is one stroke. Darker ones cover lighter ones.
  void DrawCells() {
    const size_t cells = density_.cells;
    Add(R"svg(<g transform="translate({} {}) scale({:.5f}) translate(0 .5)")svg"
        R"svg( shape-rendering="crispEdges">)svg",
        kMatrixLeft, kMatrixTop, kMatrixSide / static_cast<double>(cells));
    for (size_t shade = 0; shade < shade_starts_.size(); ++shade) {
      std::string path;
      for (size_t row = 0; row < cells; ++row) {
        for (size_t begin = 0, end = 0; begin < cells; begin = end + 1) {
          end = begin;
          while (end < cells && density_.arcs_at(row, end) >= shade_starts_[shade]) ++end;
          if (end > begin) path += fmt::format("M{} {}h{}", begin, row, end - begin);
        }
      }
      Add(R"(<path stroke="{}" d="{}"/>)", Colour(shade), path);
    }
    Add("</g>");
  }

  void DrawVertexAxes() {
    constexpr VertexId kLongId = 1'000'000'000;
    const double ids =
        static_cast<double>(density_.ids_per_cell) * static_cast<double>(density_.cells);
    const uint64_t step = RoundStep(ids / 7);
    // Long ids would not fit, and may differ only in their last digits.
    const VertexId origin = density_.first >= kLongId ? density_.first : 0;
    const VertexId first = density_.first - origin;
    for (uint64_t i = (first + step - 1) / step; i <= (density_.last - origin) / step; ++i) {
      const VertexId id = i * step;
      const double offset = (static_cast<double>(id - first) + 0.5) / ids * kMatrixSide;
      const std::string label =
          id < kLongId ? std::to_string(id) : fmt::format("{:.3g}", static_cast<double>(id));
      Stroke(kMatrixLeft + offset, kMatrixBottom, "v5", "#222");
      Text(kMatrixLeft + offset, kMatrixBottom + 19, "middle", label);
      Stroke(kMatrixLeft, kMatrixTop + offset, "h-5", "#222");
      Text(kMatrixLeft - 8, kMatrixTop + offset + 4, "end", label);
    }
    const std::string less = origin == 0 ? "" : fmt::format(", less {}", origin);
    Text(kMatrixLeft + kMatrixSide / 2, kMatrixBottom + 40, "middle", "target vertex" + less);
    Add(R"svg(<text transform="translate(24 {}) rotate(-90)")svg"
        R"svg( text-anchor="middle">source vertex{}</text>)svg",
        kMatrixTop + kMatrixSide / 2, less);
  }

  void DrawBars() {
    std::vector<double> bits(density_.cells);
    for (size_t band = 0; band < bits.size(); ++band) {
      bits[band] =
          density_.band_bits[band] / std::max(static_cast<double>(density_.band_arcs[band]), 1.0);
    }
    const auto step = static_cast<double>(RoundStep(std::ranges::max(bits) / 5));
    const int ticks = static_cast<int>(std::ceil(std::ranges::max(bits) / step));
    const double scale = kBarsWidth / (ticks * step);
    for (int tick = 0; tick <= ticks; ++tick) {
      const double x = kBarsLeft + tick * step * scale;
      Stroke(x, kMatrixTop, fmt::format("v{}", kMatrixSide + 5), "#ccc");
      Text(x, kMatrixBottom + 19, "middle", fmt::format("{}", tick * step));
    }
    std::string path;
    for (size_t band = 0; band < bits.size(); ++band) {
      path += fmt::format("H{:.1f}V{:.1f}", kBarsLeft + bits[band] * scale,
                          kMatrixTop + kMatrixSide * static_cast<double>(band + 1) /
                                           static_cast<double>(bits.size()));
    }
    Add(R"(<path fill="{}" d="M{} {}{}H{}z"/>)", kBarColour, kBarsLeft, kMatrixTop, path,
        kBarsLeft);
    const double mean =
        std::reduce(density_.band_bits.begin(), density_.band_bits.end()) /
        static_cast<double>(std::reduce(density_.band_arcs.begin(), density_.band_arcs.end()));
    Stroke(kBarsLeft + mean * scale, kMatrixTop, fmt::format("v{}", kMatrixSide), "#222");
    Frame(kBarsLeft, kBarsWidth);
    Text(kBarsLeft, kMatrixTop - 10, "start", "Cost of each band of rows");
    Text(kBarsLeft + kBarsWidth / 2, kMatrixBottom + 40, "middle", "bits an arc");
    Stroke(kBarsLeft, kMatrixBottom + 83, "h20", "#222");
    Text(kBarsLeft + 28, kMatrixBottom + 87, "start", fmt::format("all tiles: {:.2f}", mean));
  }

  void DrawLegend() {
    constexpr double kSwatchWidth = kMatrixSide / (kShades.size() + 1);
    constexpr double kTop = kMatrixBottom + 76;
    Text(kMatrixLeft, kTop - 7, "start",
         fmt::format("Arcs in a cell of {0} x {0} vertices", density_.ids_per_cell));
    for (size_t i = 0; i <= shade_starts_.size(); ++i) {
      const double x = kMatrixLeft + static_cast<double>(i) * kSwatchWidth;
      Add(R"(<rect x="{:.1f}" y="{}" width="{:.1f}" height="14" fill="{}" stroke="#888"/>)", x,
          kTop, kSwatchWidth, i == 0 ? "#fff" : Colour(i - 1));
      Text(x + kSwatchWidth / 2, kTop + 30, "middle",
           i == 0 ? "0" : fmt::format("{}+", shade_starts_[i - 1]));
    }
  }

  void Frame(double left, double width) {
    Add(R"(<rect x="{}" y="{}" width="{}" height="{}" fill="none" stroke="#222"/>)", left,
        kMatrixTop, width, kMatrixSide);
  }

  void Stroke(double x, double y, std::string_view move, std::string_view colour) {
    Add(R"(<path d="M{:.1f} {:.1f}{}" stroke="{}"/>)", x, y, move, colour);
  }

  void Text(double x, double y, std::string_view anchor, std::string_view text) {
    Add(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, text);
  }

  template <typename... Args>
  void Add(fmt::format_string<Args...> element, Args&&... args) {
    svg_ += fmt::format(element, std::forward<Args>(args)...) + '\n';
  }

  const Density& density_;
  std::vector<uint64_t> shade_starts_;  // The fewest arcs that each shade stands for.
  std::string svg_;
};

}  // namespace

std::string DensityAsSvg(const Density& density, const std::string& title) {
  return DensityPicture(density).Draw(title);
}

}  // namespace tilegraph::tools
