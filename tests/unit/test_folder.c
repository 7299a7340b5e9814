#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "output/folder.h"
#include "output/folder_files.h"
#include "support/check.h"

#define HEADER "run,crack,point,KI,KII\r\n"

static char home[64];
static xf_error error;

/* Stands in for the C library's, so that a commit can be stopped at each of its moves. */
static int renames_left = -1;
static bool rename_kills;

int renameat(int oldfd, const char *old, int newfd, const char *new)
{
    if (renames_left >= 0 && renames_left-- == 0) {
        if (rename_kills)
            raise(SIGKILL);
        errno = ENOSPC;
        return -1;
    }
    return (int)syscall(SYS_renameat2, oldfd, old, newfd, new, 0);
}

static int enter(void **state)
{
    (void)state;
    snprintf(home, sizeof home, "/tmp/xfemsolve-folder-XXXXXX");
    xf_error_clear(&error);
    return mkdtemp(home) ? chdir(home) : -1;
}

static int clear(void **state)
{
    (void)state;
    xf_files_remove(AT_FDCWD, home);
    return 0;
}

static const char *listing(const char *path)
{
    static char names[1024];
    names[0] = '\0';
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s ", name);
        free(entries[i]);
    }
    free(entries);
    return names;
}

static const char *contents(const char *path)
{
    static char text[1024];
    memset(text, 0, sizeof text);
    const int file = open(path, O_RDONLY);
    assert_true(read(file, text, sizeof text - 1) >= 0);
    close(file);
    return text;
}

static void put(const char *path, const char *text)
{
    const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    assert_int_equal(write(file, text, strlen(text)), strlen(text));
    close(file);
}

/* Opens "out" and writes the named files, each ending in `text`. */
static xf_folder *stage(const char *const *names, const char *text)
{
    xf_folder *folder = NULL;
    assert_ok(xf_folder_open(&folder, "out", &error), &error);
    for (; *names; names++) {
        FILE *file = xf_folder_create(folder, *names, &error);
        assert_non_null(file);
        fprintf(file, "%s%s", strstr(*names, ".csv") ? HEADER : "", text);
        assert_ok(xf_folder_close_file(folder, file, &error), &error);
    }
    return folder;
}

static void commit(xf_folder *folder)
{
    assert_ok(xf_folder_commit(folder, &error), &error);
    xf_folder_discard(folder);
}

static const char *const many[] = {"sif.csv", "convergence.csv", "plot-k.svg", "fields-7.vtu",
                                   NULL};
static const char *const few[] = {"sif.csv", "report.html", NULL};

static void assert_earlier_results(void)
{
    assert_string_equal(listing("out"), "convergence.csv fields-7.vtu plot-k.svg sif.csv ");
    assert_string_equal(contents("out/sif.csv"), HEADER "earlier");
}

static void a_commit_replaces_all_earlier_results(void **state)
{
    (void)state;
    commit(stage(many, "earlier"));
    xf_folder *folder = stage(few, "later");
    assert_string_equal(contents("out/sif.csv"), HEADER "earlier");
    commit(folder);
    assert_string_equal(listing("out"), "report.html sif.csv ");
    assert_string_equal(contents("out/sif.csv"), HEADER "later");
}

static void files_of_others_and_renamed_copies_stay(void **state)
{
    (void)state;
    commit(stage(many, "earlier"));
    put("out/plot-k-kept.svg", contents("out/plot-k.svg"));
    put("out/sif-kept.csv", contents("out/sif.csv"));
    put("out/fields-1.vtu", "<VTKFile/>");
    put("out/growth.csv", "year,height\n");
    commit(stage(few, "later"));
    assert_string_equal(
        listing("out"),
        "fields-1.vtu growth.csv plot-k-kept.svg report.html sif-kept.csv sif.csv ");
}

static void a_file_of_another_is_not_overwritten(void **state)
{
    (void)state;
    xf_folder *folder = stage((const char *[]){NULL}, "");
    put("out/report.html", "mine");
    assert_null(xf_folder_create(folder, "report.html", &error));
    assert_contains(error.message, "out/report.html: a file that xfemsolve did not write");
    assert_int_equal(xf_folder_commit(folder, &error), XF_FAILED);
    xf_folder_discard(folder);
    assert_string_equal(contents("out/report.html"), "mine");
}

static void discarding_leaves_no_trace(void **state)
{
    (void)state;
    xf_folder *folder = NULL;
    mkdir("there", 0777);
    assert_ok(xf_folder_open(&folder, "there/a//b/", &error), &error);
    assert_string_equal(listing("there/a"), "b ");
    xf_folder_discard(folder);
    assert_string_equal(listing("."), "there ");
    assert_string_equal(listing("there"), "");
}

static void a_path_through_a_file_is_refused(void **state)
{
    (void)state;
    put("file", "text");
    xf_folder *folder = NULL;
    assert_int_equal(xf_folder_open(&folder, "file/out", &error), XF_FAILED);
    assert_null(folder);
    assert_contains(error.message, "cannot write file/out: Not a directory");
}

static void a_failed_write_blocks_the_commit(void **state)
{
    (void)state;
    commit(stage(many, "earlier"));
    xf_folder *folder = stage(few, "later");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    FILE *file = xf_folder_create(folder, "plot-k.svg", &error);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max});
    fprintf(file, "%20000s", "");
    const xf_status status = xf_folder_close_file(folder, file, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_int_equal(status, XF_FAILED);
    assert_contains(error.message, "out/plot-k.svg: File too large; free some space");
    assert_int_equal(xf_folder_commit(folder, &error), XF_FAILED);
    xf_folder_discard(folder);
    assert_earlier_results();
}

/* Four files out and two in, and the two changes of state. */
enum { RENAMES_IN_A_COMMIT = 8 };

static void a_commit_that_fails_at_any_move_is_undone(void **state)
{
    (void)state;
    commit(stage(many, "earlier"));
    for (int move = 0; move < RENAMES_IN_A_COMMIT; move++) {
        xf_folder *folder = stage(few, "later");
        renames_left = move;
        assert_int_equal(xf_folder_commit(folder, &error), XF_FAILED);
        xf_folder_discard(folder);
        assert_earlier_results();
    }
}

static void a_commit_that_is_killed_at_any_move_is_undone_by_the_next_run(void **state)
{
    (void)state;
    commit(stage(many, "earlier"));
    for (int move = 0; move < RENAMES_IN_A_COMMIT; move++) {
        const pid_t child = fork();
        if (child == 0) {
            rename_kills = true;
            renames_left = move;
            commit(stage(few, "later"));
            _exit(0);
        }
        int ending = 0;
        waitpid(child, &ending, 0);
        assert_true(WIFSIGNALED(ending));
        const bool has_later = access("out/report.html", F_OK) == 0;
        assert_false(has_later && access("out/convergence.csv", F_OK) == 0);
        xf_folder_discard(stage(few, "never committed"));
        assert_earlier_results();
    }
}

static void of_two_writers_the_last_to_commit_wins(void **state)
{
    (void)state;
    xf_folder *last = stage(many, "earlier");
    commit(stage(few, "later"));
    commit(last);
    assert_earlier_results();
}

static void a_stream_shows_at_once_and_goes_with_the_commit(void **state)
{
    (void)state;
    xf_folder *folder = stage(few, "later");
    FILE *file = xf_folder_stream(folder, "growth.partial.csv", &error);
    fputs(HEADER, file);
    fclose(file);
    assert_string_equal(contents("out/growth.partial.csv"), HEADER);
    commit(folder);
    assert_string_equal(listing("out"), "report.html sif.csv ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_commit_replaces_all_earlier_results, enter, clear),
        cmocka_unit_test_setup_teardown(files_of_others_and_renamed_copies_stay, enter, clear),
        cmocka_unit_test_setup_teardown(a_file_of_another_is_not_overwritten, enter, clear),
        cmocka_unit_test_setup_teardown(discarding_leaves_no_trace, enter, clear),
        cmocka_unit_test_setup_teardown(a_path_through_a_file_is_refused, enter, clear),
        cmocka_unit_test_setup_teardown(a_failed_write_blocks_the_commit, enter, clear),
        cmocka_unit_test_setup_teardown(a_commit_that_fails_at_any_move_is_undone, enter, clear),
        cmocka_unit_test_setup_teardown(
            a_commit_that_is_killed_at_any_move_is_undone_by_the_next_run, enter, clear),
        cmocka_unit_test_setup_teardown(of_two_writers_the_last_to_commit_wins, enter, clear),
        cmocka_unit_test_setup_teardown(a_stream_shows_at_once_and_goes_with_the_commit, enter,
                                        clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
