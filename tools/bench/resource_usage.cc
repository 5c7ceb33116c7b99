#include "tools/bench/resource_usage.h"

#include <malloc.h>

#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <future>
#include <limits>
#include <string_view>
#include <utility>

namespace tilegraph::bench {
namespace {

// A sample takes about 0.1 ms, so sampling costs about 1% of a core.
constexpr std::chrono::milliseconds kSampleInterval{10};
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

double ReadProcField(const char* path, std::string_view label) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(label)) return std::stod(line.substr(label.size()));
  }
  return kUnknown;
}

double ReadResidentBytes() { return 1024 * ReadProcField("/proc/self/status", "VmRSS:"); }

// Unlike RocksDB's statistics, this includes spill files, the MANIFEST and the LOG.
double ReadWrittenBytes() { return ReadProcField("/proc/self/io", "wchar:"); }

// The peak and the time-weighted mean of a sampled value.
class Gauge {
 public:
  void AddSample(double value, double seconds) {
    peak_ = std::fmax(peak_, value);
    integral_ += value * seconds;
    seconds_ += seconds;
  }

  double peak() const { return peak_; }
  double mean() const { return integral_ / seconds_; }

 private:
  double peak_ = kUnknown;
  double integral_ = 0;
  double seconds_ = 0;
};

struct ResourceGauges {
  void TakeSample(const std::string& directory) {
    double sst = 0;
    double wal = 0;
    double total = 0;
    // Files and directories may be deleted during the listing.
    std::error_code error;
    for (std::filesystem::recursive_directory_iterator file(directory, error), end; file != end;
         file.increment(error)) {
      const auto size = static_cast<double>(file->file_size(error));
      if (error) continue;
      total += size;
      if (file->path().extension() == ".sst") sst += size;
      if (file->path().extension() == ".log") wal += size;
    }
    const double seconds = std::exchange(since_last_sample, {}).seconds();
    sst_bytes.AddSample(sst, seconds);
    wal_bytes.AddSample(wal, seconds);
    directory_bytes.AddSample(total, seconds);
    resident_bytes.AddSample(ReadResidentBytes(), seconds);
    threads.AddSample(ReadProcField("/proc/self/status", "Threads:"), seconds);
  }

  Stopwatch since_last_sample;
  Gauge sst_bytes, wal_bytes, directory_bytes, resident_bytes, threads;
};

}  // namespace

Status MeasureResourceUsage(const std::string& directory, const std::function<Status()>& work,
                            Row* row) {
#ifdef __GLIBC__
  malloc_trim(0);  // Memory that the set-up has freed must not count as resident.
#endif
  const double start_resident_bytes = ReadResidentBytes();
  const double start_written_bytes = ReadWrittenBytes();
  ResourceGauges gauges;
  std::future<void> sampler;
  {
    // Its destruction stops the sampler, also if `work` throws.
    std::promise<void> running;
    sampler = std::async(std::launch::async, [&, stopped = running.get_future()] {
      do {
        gauges.TakeSample(directory);
      } while (stopped.wait_for(kSampleInterval) == std::future_status::timeout);
    });
    RETURN_IF_FAILED(row->tally.Time(work));
  }
  sampler.get();
  gauges.TakeSample(directory);

  row->Add("seconds", row->tally.seconds);
  row->Add("cpu_seconds", row->tally.cpu_seconds);
  row->Add("written_bytes", ReadWrittenBytes() - start_written_bytes);
  row->Add("mean_sst_bytes", gauges.sst_bytes.mean());
  row->Add("peak_sst_bytes", gauges.sst_bytes.peak());
  row->Add("mean_wal_bytes", gauges.wal_bytes.mean());
  row->Add("peak_wal_bytes", gauges.wal_bytes.peak());
  row->Add("peak_directory_bytes", gauges.directory_bytes.peak());
  row->Add("start_resident_bytes", start_resident_bytes);
  row->Add("peak_resident_bytes", gauges.resident_bytes.peak());
  row->Add("peak_threads", gauges.threads.peak());
  return Status::OK();
}

}  // namespace tilegraph::bench
