// The C++ baseline: an SDSL text index with Sadakane's counter. The driver in bench/ compiles
// and runs it.
//
//   baseline build DIR/NAME      reads NAME.docs, writes NAME.sdsl.*, prints the seconds
//   baseline build-all DIR/NAME  also builds the two smaller and slower text indexes, untimed
//   baseline query DIR/NAME      reads NAME.patterns, writes NAME.answers (documents, tab,
//                                occurrences), prints each structure's bits per byte and
//                                nanoseconds per query
//   baseline query-all DIR/NAME  the same with all three text indexes
//
// Text indexes: "huffman" (plain bitvectors, the fast one), "rrr" (entropy-compressed) and
// "runlength". Counters: "sada" (plain H') and "sada-s" (sparse filter, both vectors Elias-Fano).
// Times are the best of three passes over all patterns, on one thread.
#include <divsufsort.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <sdsl/suffix_arrays.hpp>
#include <string>
#include <utility>
#include <vector>

using namespace sdsl;
using std::string;
using std::vector;

constexpr uint32_t kNoSamples = 1 << 30;
using Huffman = csa_wt<wt_huff<bit_vector, rank_support_v<>, select_support_scan<1>, select_support_scan<0>>,
                       kNoSamples, kNoSamples>;
using Rrr = csa_wt<wt_huff<rrr_vector<63>>, kNoSamples, kNoSamples>;
using RunLength = csa_wt<wt_rlmn<>, kNoSamples, kNoSamples>;

struct Range {
  uint64_t sp, ep;
};

static double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Returns H, shifted by one: entry i belongs to the boundary between suffixes i-1 and i.
static vector<int> redundancy(const string& text, const vector<int>& sa, const vector<int>& plcp) {
  const int n = text.size();
  bit_vector ends(n, 0);
  for (int i = 0; i < n; i++) ends[i] = text[i] == 1;
  rank_support_v<> document(&ends);
  struct Node {
    int depth, first, boundary;
  };
  vector<Node> path{{0, 0, 1}};
  vector<int> h(n, 0), previous(document(n) + 1, -1);
  for (int i = 1; i < n; i++) {
    int depth = plcp[sa[i]], first = i - 1;
    for (; path.back().depth > depth; path.pop_back()) first = path.back().first;
    if (path.back().depth < depth) path.push_back({depth, first, i});
    int twin = std::exchange(previous[document(sa[i])], i);
    if (twin < 0) continue;
    auto below = std::partition_point(path.begin(), path.end(), [&](Node v) { return v.first <= twin; });
    h[below[-1].boundary]++;
  }
  return h;
}

static vector<int> permutedLcp(const string& text, const vector<int>& sa) {
  const int n = text.size();
  vector<int> plcp(n, n - 1);
  for (int i = 1; i < n; i++) plcp[sa[i]] = sa[i - 1];
  for (int i = 0, length = 0; i < n; i++) {
    while (uint8_t(text[i + length]) > 1 && text[i + length] == text[plcp[i] + length]) length++;
    plcp[i] = length;
    length -= length > 0;
  }
  return plcp;
}

static void storeCounters(const vector<int>& h, const string& base) {
  uint64_t nonzero = 0, total = 0;
  for (int value : h) nonzero += value > 0, total += value;
  bit_vector unary(h.size() + total, 0);
  sd_vector_builder filter(h.size(), nonzero), sums(total + 1, nonzero + 1);
  sums.set(0);
  for (uint64_t i = 0, sum = 0; i < h.size(); i++) {
    sum += h[i];
    unary[i + sum] = 1;
    if (h[i] > 0) filter.set(i), sums.set(sum);
  }
  store_to_file(unary, base + ".sdsl.unary");
  store_to_file(sd_vector<>(filter), base + ".sdsl.filter");
  store_to_file(sd_vector<>(sums), base + ".sdsl.sums");
}

template <class Index>
static void storeIndex(cache_config& cache, const string& path) {
  store_to_file(Index(cache), path);
}

static void build(const string& base, bool all) {
  const double start = now();
  std::ifstream in(base + ".docs", std::ios::binary | std::ios::ate);
  string text(size_t(in.tellg()) + 1, '\0');  // SDSL keeps byte 0 for one final sentinel.
  in.seekg(0).read(text.data(), text.size() - 1);
  std::replace(text.begin(), text.end() - 1, '\0', '\1');
  vector<int> sa(text.size());
  divsufsort(reinterpret_cast<const uint8_t*>(text.data()), sa.data(), text.size());
  const double sorted = now();
  storeCounters(redundancy(text, sa, permutedLcp(text, sa)), base);

  cache_config cache(true, "@", "baseline");
  int_vector<8> bwt(text.size());
  for (size_t i = 0; i < sa.size(); i++) bwt[i] = sa[i] ? uint8_t(text[sa[i] - 1]) : 0;
  store_to_cache(bwt, conf::KEY_BWT, cache);
  int_vector<> samples(sa.size(), 0, 32);
  std::copy(sa.begin(), sa.end(), samples.begin());
  store_to_cache(samples, conf::KEY_SA, cache);
  storeIndex<Huffman>(cache, base + ".sdsl.huffman");
  printf("suffix-sort seconds %.2f\nbuild seconds %.2f\n", sorted - start, now() - start);
  if (!all) return;
  storeIndex<Rrr>(cache, base + ".sdsl.rrr");
  storeIndex<RunLength>(cache, base + ".sdsl.runlength");
}

template <class Pass>
static void report(const char* name, double bitsPerByte, size_t queries, Pass pass) {
  double best = 1e9;
  for (int round = 0; round < 3; round++) {
    const double start = now();
    pass();
    best = std::min(best, now() - start);
  }
  printf("%s bpc %.4f ns %.0f\n", name, bitsPerByte, best * 1e9 / queries);
}

template <class T>
static void load(T& structure, const string& path) {
  if (!load_from_file(structure, path)) throw std::runtime_error("cannot read " + path);
}

template <class Index>
static vector<Range> timeFind(const char* name, const string& base, const vector<string>& patterns) {
  Index index;
  load(index, base + ".sdsl." + name);
  vector<Range> ranges(patterns.size());
  report(name, 8.0 * size_in_bytes(index) / index.size(), patterns.size(), [&] {
    for (size_t i = 0; i < patterns.size(); i++) {
      auto bytes = reinterpret_cast<const uint8_t*>(patterns[i].data());
      backward_search(index, 0, index.size() - 1, bytes, bytes + patterns[i].size(), ranges[i].sp, ranges[i].ep);
    }
  });
  return ranges;
}

// duplicatesUpTo(i) is the sum of H[0..i].
template <class PrefixSum>
static vector<uint64_t> timeCount(const char* name, double bpc, const vector<Range>& ranges, PrefixSum duplicatesUpTo) {
  vector<uint64_t> counts(ranges.size());
  report(name, bpc, ranges.size(), [&] {
    for (size_t i = 0; i < ranges.size(); i++) {
      auto [sp, ep] = ranges[i];
      counts[i] = sp >= ep ? ep + 1 - sp : ep + 1 - sp - (duplicatesUpTo(ep) - duplicatesUpTo(sp));
    }
  });
  return counts;
}

static void query(const string& base, bool all) {
  vector<string> patterns;
  std::ifstream in(base + ".patterns");
  for (string line; getline(in, line);) patterns.push_back(line);
  if (all) timeFind<Rrr>("rrr", base, patterns), timeFind<RunLength>("runlength", base, patterns);
  const auto ranges = timeFind<Huffman>("huffman", base, patterns);

  bit_vector unary;
  sd_vector<> filter, sums;
  load(unary, base + ".sdsl.unary");
  load(filter, base + ".sdsl.filter");
  load(sums, base + ".sdsl.sums");
  select_support_mcl<> selectUnary(&unary);
  sd_vector<>::rank_1_type rankFilter(&filter);
  sd_vector<>::select_1_type selectSums(&sums);
  const double bits = 8.0 / filter.size();
  auto plain = timeCount("sada", bits * (size_in_bytes(unary) + size_in_bytes(selectUnary)), ranges,
                         [&](uint64_t i) { return selectUnary(i + 1) - i; });
  auto sparse = timeCount("sada-s", bits * (size_in_bytes(filter) + size_in_bytes(sums)), ranges,
                          [&](uint64_t i) { return selectSums(rankFilter(i + 1) + 1); });
  if (plain != sparse) throw std::runtime_error("the two counters disagree");
  std::ofstream answers(base + ".answers");
  for (size_t i = 0; i < ranges.size(); i++) answers << plain[i] << '\t' << ranges[i].ep + 1 - ranges[i].sp << '\n';
}

int main(int argc, char** argv) {
  const string verb = argc == 3 ? argv[1] : "";
  if (verb == "build" || verb == "build-all") return build(argv[2], verb != "build"), 0;
  if (verb == "query" || verb == "query-all") return query(argv[2], verb != "query"), 0;
  return fputs("usage: baseline build|build-all|query|query-all DIR/NAME\n", stderr), 2;
}
