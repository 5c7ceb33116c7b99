/* A host that knows nothing of tilegraph. It opens databases in each way that RocksDB's C API has,
 * and expects libtilegraph-preload.so to have set up all their column families. */

#include <stdio.h>
#include <stdlib.h>

#include <rocksdb/c.h>

static char* error = NULL;

static void Expect(int holds, const char* what) {
  if (holds && error == NULL) return;
  fprintf(stderr, "%s: %s\n", what, error == NULL ? "not so" : error);
  exit(1);
}

/* Whether the table files that a shell pattern finds are there, and all name our compression. */
static void ExpectOurs(const char* files) {
  char command[200];
  snprintf(command, sizeof command, "ls %s >/dev/null && test -z \"$(grep -L 'tilegraph;9B' %s)\"",
           files, files);
  Expect(system(command) == 0, files);
}

static void Fill(rocksdb_t* db, rocksdb_column_family_handle_t* family) {
  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  Expect(db != NULL, "opening");
  for (int i = 0; i < 2000; ++i) {
    char key[32];
    const size_t size = (size_t)snprintf(key, sizeof key, "%04d/%04d", i / 10, i * 7 % 200);
    family == NULL ? rocksdb_put(db, write, key, size, "", 0, &error)
                   : rocksdb_put_cf(db, write, family, key, size, "", 0, &error);
  }
  family == NULL ? rocksdb_compact_range(db, NULL, 0, NULL, 0)
                 : rocksdb_compact_range_cf(db, family, NULL, 0, NULL, 0);
  if (family != NULL) rocksdb_column_family_handle_destroy(family);
  rocksdb_writeoptions_destroy(write);
}

static void ExpectFilledAndClose(rocksdb_t* db) {
  rocksdb_readoptions_t* read = rocksdb_readoptions_create();
  size_t size = 1;
  Expect(db != NULL, "opening for reading");
  rocksdb_free(rocksdb_get(db, read, "0000/0007", 9, &size, &error));
  Expect(size == 0 && rocksdb_key_may_exist(db, read, "0000/0007", 9, NULL, NULL, NULL, 0, NULL),
         "reading");
  rocksdb_readoptions_destroy(read);
  rocksdb_close(db);
}

static void OpenPlain(const rocksdb_options_t* options) {
  rocksdb_t* db = rocksdb_open(options, "plain", &error);
  Fill(db, NULL);
  ExpectFilledAndClose(rocksdb_open_for_read_only(options, "plain", 0, &error));
  ExpectFilledAndClose(rocksdb_open_as_secondary(options, "plain", "secondary", &error));
  Fill(db, rocksdb_create_column_family(db, options, "later", &error));
  rocksdb_close(db);
  ExpectOurs("plain/*.sst");

  db = rocksdb_open_with_ttl(options, "ttl", 1000, &error);
  Fill(db, NULL);
  rocksdb_close(db);
  ExpectOurs("ttl/*.sst");
}

static void OpenTransactional(const rocksdb_options_t* options) {
  const char* names[] = {"default", "edges"};
  const rocksdb_options_t* each[] = {options, options};
  rocksdb_column_family_handle_t* families[2];
  rocksdb_transactiondb_options_t* more = rocksdb_transactiondb_options_create();
  rocksdb_transactiondb_t* locking = rocksdb_transactiondb_open_column_families(
      options, more, "locking", 2, names, each, families, &error);
  Expect(locking != NULL, "opening with locks");
  rocksdb_t* base = rocksdb_transactiondb_get_base_db(locking);
  Fill(base, families[0]);
  Fill(base, families[1]);
  Fill(base, rocksdb_transactiondb_create_column_family(locking, options, "later", &error));
  rocksdb_transactiondb_close_base_db(base);
  rocksdb_transactiondb_close(locking);
  rocksdb_transactiondb_options_destroy(more);
  ExpectOurs("locking/*.sst");

  rocksdb_optimistictransactiondb_t* optimistic =
      rocksdb_optimistictransactiondb_open(options, "optimistic", &error);
  Expect(optimistic != NULL, "opening without locks");
  base = rocksdb_optimistictransactiondb_get_base_db(optimistic);
  Fill(base, NULL);
  rocksdb_optimistictransactiondb_close_base_db(base);
  rocksdb_optimistictransactiondb_close(optimistic);
  ExpectOurs("optimistic/*.sst");
}

#ifdef TILEGRAPH_HAS_C_REMOTE_COMPACTION

/* A compaction service that runs each job in this process. */
typedef struct {
  const char* path;
  rocksdb_compaction_service_options_override_t* worker_options;
  rocksdb_open_and_compact_options_t* job_options; /* May be NULL. */
  char* result;
  size_t result_size;
  int job_count;
} Service;

static rocksdb_compactionservice_scheduleresponse_t* RunJob(
    void* state, const rocksdb_compactionservice_jobinfo_t* info, const char* input,
    size_t input_size) {
  Service* service = state;
  char directory[100];
  (void)info;
  snprintf(directory, sizeof directory, "%s-job%d", service->path, ++service->job_count);
  service->result =
      service->job_options == NULL
          ? rocksdb_open_and_compact(service->path, directory, input, input_size,
                                     &service->result_size, service->worker_options, &error)
          : rocksdb_open_and_compact_with_options(service->job_options, service->path, directory,
                                                  input, input_size, &service->result_size,
                                                  service->worker_options, &error);
  Expect(service->result != NULL, "compacting in the worker");
  return rocksdb_compactionservice_scheduleresponse_create(
      directory, rocksdb_compactionservice_jobstatus_success, &error);
}

static int TakeJobResult(void* state, const char* job, char** result, size_t* result_size) {
  const Service* service = state;
  (void)job;
  *result = service->result;
  *result_size = service->result_size;
  return rocksdb_compactionservice_jobstatus_success;
}

static void DestroyService(void* state) {
  const Service* service = state;
  rocksdb_compaction_service_options_override_destroy(service->worker_options);
  if (service->job_options != NULL) rocksdb_open_and_compact_options_destroy(service->job_options);
}

static void CompactRemotely(rocksdb_options_t* host_options, Service service) {
  rocksdb_options_t* options = rocksdb_options_create_copy(host_options);
  rocksdb_options_set_compaction_service(
      options, rocksdb_compactionservice_create(&service, DestroyService, RunJob, "InProcess",
                                                TakeJobResult, NULL, NULL));
  rocksdb_t* db = rocksdb_open(options, service.path, &error);
  /* Only overlapping files need a job, and the last round shows that writes still succeed. */
  for (int round = 0; round < 3; ++round) Fill(db, NULL);
  Expect(service.job_count >= 2, "running remote jobs");
  ExpectFilledAndClose(db);
  rocksdb_options_destroy(options);
  char files[50];
  snprintf(files, sizeof files, "%s/*.sst", service.path);
  ExpectOurs(files);
}

static void OpenWithRemoteCompaction(rocksdb_options_t* options,
                                     rocksdb_block_based_table_options_t* table) {
  CompactRemotely(
      options,
      (Service){.path = "copied",
                .worker_options =
                    rocksdb_compaction_service_options_override_create_from_options(options)});
  rocksdb_compaction_service_options_override_t* worker_options =
      rocksdb_compaction_service_options_override_create();
  rocksdb_compaction_service_options_override_set_block_based_table_factory(worker_options, table);
  CompactRemotely(options, (Service){.path = "explicit",
                                     .worker_options = worker_options,
                                     .job_options = rocksdb_open_and_compact_options_create()});
}

#endif

int main(void) {
  rocksdb_options_t* options = rocksdb_options_create();
  rocksdb_block_based_table_options_t* table = rocksdb_block_based_options_create();
  rocksdb_block_based_options_set_format_version(table, 5);
  rocksdb_options_set_block_based_table_factory(options, table);
  rocksdb_options_set_compression(options, rocksdb_no_compression);
  rocksdb_options_set_create_if_missing(options, 1);
  rocksdb_options_set_create_missing_column_families(options, 1);
  OpenPlain(options);
  OpenTransactional(options);
#ifdef TILEGRAPH_HAS_C_REMOTE_COMPACTION
  rocksdb_block_based_options_set_format_version(table, 6);
  rocksdb_options_set_block_based_table_factory(options, table);
  OpenWithRemoteCompaction(options, table);
#endif
  Expect(rocksdb_options_get_compression(options) == rocksdb_no_compression,
         "the host's options stay");
  rocksdb_block_based_options_destroy(table);
  rocksdb_options_destroy(options);
  return 0;
}
