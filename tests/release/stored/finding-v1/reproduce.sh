#!/bin/sh
input=$(cd "$(dirname "$0")" && pwd)/input
cd '/' || exit
exec 'sh' '-c' '! grep -q TRACE "$0" || kill -ABRT $$' ''"$input"''
