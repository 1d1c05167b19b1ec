/** Whether a file belongs to an installed package, and so is not the user's own. */
export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}
