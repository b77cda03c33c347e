fig oat rye
fig oat rye
fig oat rye
nut
