/* Temporary files and directories. Whoever makes one removes it. Each is also noted in a list, if
 * the program keeps one, so that it can be removed after an interrupt. The list is a file whose
 * name is in the environment, so forked workers can reach it too. */
#ifndef SP_BASE_TEMP_FILES_H
#define SP_BASE_TEMP_FILES_H

#define SP_TEMP_FILES_LIST "SWITCHPROOF_LITTER"

/* Appends the path, and a NUL, to the list. */
void sp_temp_file_note(const char *path);

/* Removes a file, or a directory and all that it holds. Links are not followed. */
void sp_remove_tree(const char *path);

#endif
