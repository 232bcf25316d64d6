// A right program for the range sum, in the plain format: sort the values, and cut at the k - 1 widest gaps.
//
//   c++ -std=c++17 -O2 -o range_sum examples/candidates/range_sum.cpp
//   rangeclust verify --objective range-sum --candidate-cmd ./range_sum --candidate-format plain
//
// The values may have any number of digits, so they stay text. A program that reads them as `long long` needs
// `--integers --max-value N` as well, with an N at which its own sums fit.

#include <algorithm>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

// A number that is at least 0, in decimal. All have the same width, so they compare as text.
using Digits = std::string;

// Needs larger >= smaller.
Digits difference(Digits larger, const Digits& smaller) {
    int borrow = 0;
    for (std::size_t place = larger.size(); place-- > 0;) {
        const int digit = larger[place] - smaller[place] - borrow;
        borrow = digit < 0 ? 1 : 0;
        larger[place] = static_cast<char>('0' + digit + 10 * borrow);
    }
    return larger;
}

// The integer plus 10^width. That removes its sign, and changes no gap.
Digits shifted(const std::string& word, std::size_t width) {
    const bool negative = word[0] == '-';
    const std::string magnitude = negative ? word.substr(1) : word;
    const std::string padded = std::string(width - magnitude.size(), '0') + magnitude;
    if (negative) return difference("1" + std::string(width, '0'), "0" + padded);
    return "1" + padded;
}

std::vector<Digits> read_values(std::size_t n) {
    std::vector<std::string> words(n);
    std::size_t width = 0;
    for (std::string& word : words) {
        std::cin >> word;
        width = std::max(width, word.size());
    }
    std::vector<Digits> values;
    for (const std::string& word : words) values.push_back(shifted(word, width));
    return values;
}

// The positions of the numbers, from the least number to the greatest.
std::vector<std::size_t> ascending(const std::vector<Digits>& numbers) {
    std::vector<std::size_t> order(numbers.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return numbers[a] < numbers[b]; });
    return order;
}

std::vector<std::size_t> cluster(const std::vector<Digits>& values, std::size_t k) {
    const std::size_t n = values.size();
    const std::vector<std::size_t> order = ascending(values);

    std::vector<Digits> gaps;  // gap i follows the value of rank i
    for (std::size_t i = 0; i + 1 < n; ++i) gaps.push_back(difference(values[order[i + 1]], values[order[i]]));

    const std::vector<std::size_t> by_width = ascending(gaps);
    std::vector<bool> is_cut(n, false);
    for (std::size_t i = n - k; i < gaps.size(); ++i) is_cut[by_width[i]] = true;

    std::vector<std::size_t> labels(n);
    std::size_t label = 0;
    for (std::size_t i = 0; i < n; ++i) {
        labels[order[i]] = label;
        if (is_cut[i]) ++label;
    }
    return labels;
}

int main() {
    std::ios::sync_with_stdio(false);
    std::string objective;
    std::string scale;  // it multiplies every cost alike, so the best labels do not depend on it
    std::size_t n = 0, k = 0, edge_count = 0, min_size = 0;
    std::cin >> objective >> n >> k >> edge_count >> min_size >> scale;
    if (!std::cin) {
        std::cerr << "this program reads the plain format: add --candidate-format plain\n";
        return 2;
    }
    if (objective != "range-sum" || min_size != 1) {
        std::cerr << "this program solves only range-sum, with no least cluster size\n";
        return 2;
    }
    for (std::size_t label : cluster(read_values(n), k)) std::cout << label << '\n';
}
