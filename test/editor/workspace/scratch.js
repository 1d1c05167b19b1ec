/* eslint @typescript-eslint/no-unused-vars: off -- a file that exports nothing */
function near(a, b) {
  return (a - 1) ** 2 + (b - 2) ** 2;
}

function far(a, b) {
  return (a - 30) ** 2 + (b - 40) ** 2;
}
