// A browser that was started with no locale, as on a robot's own screen, calls its language
// "en-US@posix". uPlot hands that to Intl while it loads, which throws and leaves the page blank.
try {
  Intl.getCanonicalLocales(navigator.language);
} catch {
  Object.defineProperty(navigator, 'language', { value: 'en-US' });
}
