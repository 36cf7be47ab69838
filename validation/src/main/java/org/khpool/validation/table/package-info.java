/** Reads the rows of a delimited text file or a workbook, knowing nothing of what they mean. */
package org.khpool.validation.table;
