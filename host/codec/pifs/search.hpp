// The best recipe of each kind for every block that could become a range.
#pragma once

#include <array>
#include <functional>
#include <limits>
#include <vector>

#include "backend/backend.hpp"
#include "codec/pifs/code.hpp"

namespace ifsfit {

struct Offer {
  Recipe recipe;
  float error = std::numeric_limits<float>::infinity();  ///< Summed squares.
  float bits = 0;                                        ///< An estimate, without the mean's.

  double cost(double price_of_bit) const { return error + price_of_bit * bits; }
};

struct Block {
  int mean = 0;                 ///< In sixteenths.
  std::array<Offer, 3> offers;  ///< By Source.

  const Offer& best(double price_of_bit) const;
};

class PlaneSearch {
 public:
  /// Finds the flat and near offers, which are cheap.
  PlaneSearch(cv::Mat1b plane, int largest, int smallest);

  /// Finds far offers for the blocks that could afford one, at this price of a bit.
  void search_far(Backend& backend, double price_of_bit,
                  const std::function<void(double)>& on_pixels_done);

  const Block& block(int x, int y, int size) const;
  cv::Size size() const { return plane_.size(); }

 private:
  struct Domain {
    int place;
    double length;  ///< Of the domain less its mean, in grey levels.
  };

  std::size_t index_of(int x, int y, int size) const;
  void search_near(int x, int y, int size);
  void search_tile(Backend& backend, double price_of_bit, cv::Rect tile, int size);
  std::vector<Domain> load_domains(const DomainPlaces& places, int size, MatchCall& batch) const;
  void load_range(cv::Point corner, int size, std::int16_t* turned_copies) const;
  double domain_length(cv::Point corner, int size) const;
  double dot_with_domain(const std::int16_t* range, cv::Point corner, int size) const;

  cv::Mat1b plane_;
  cv::Mat_<std::int16_t> halved_;  ///< Sums of four pixels.
  cv::Mat1d sums_, squares_;       ///< Its integral images.
  int largest_, smallest_;
  std::vector<std::vector<Block>> blocks_;  ///< By the logarithm of the size.
};

}  // namespace ifsfit
