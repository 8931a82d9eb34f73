# Writes HEADER, which puts "elem_private_" before each name in ARCHIVE that is not elem's by its
# prefix already. NM is the program that lists them.
execute_process(COMMAND ${NM} -P -g ${ARCHIVE} OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "\n[A-Za-z][A-Za-z0-9_]* [A-TV-Z]" definitions "${listing}")
list(FILTER definitions EXCLUDE REGEX "^\nelem_")
list(TRANSFORM definitions REPLACE "\n(.*) ." "#pragma redefine_extname \\1 elem_private_\\1\n")
file(WRITE ${HEADER} ${definitions})
