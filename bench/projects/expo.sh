#!/usr/bin/env bash
# Makes an Expo 54 app on the libraries that such apps use, in FOLDER. WRAPPER is the path of our entry for Metro.
# render.js is an entry that renders its screens, for a bundle without React Native's start-up, which RENDER leaves out.
set -euo pipefail
mkdir -p "${1:?usage: expo.sh FOLDER}" && cd "$1" && mkdir -p app src/components
cat > package.json <<'J'
{ "name": "app", "version": "1.0.0", "private": true, "main": "expo-router/entry", "dependencies": {
  "expo": "~54.0.0", "expo-router": "~6.0.0", "expo-constants": "~18.0.0", "expo-linking": "~8.0.0", "expo-font": "~14.0.0",
  "react": "19.1.0", "react-native": "0.81.5", "react-native-screens": "~4.16.0", "react-native-safe-area-context": "~5.6.0",
  "react-native-gesture-handler": "~2.28.0", "react-native-reanimated": "~4.1.1", "react-native-worklets": "0.5.1",
  "react-native-svg": "15.12.1", "@react-navigation/native": "^7.1.8", "@expo/vector-icons": "^15.0.2",
  "react-native-paper": "^5.14.5", "lucide-react-native": "0.544.0",
  "@fortawesome/free-solid-svg-icons": "^6.7.2", "@tanstack/react-query": "^5.90.0", "date-fns": "^4.1.0",
  "lodash-es": "^4.17.21", "@babel/core": "^7.25.0" } }
J
npm install --no-audit --no-fund --legacy-peer-deps --ignore-scripts react-test-renderer@19.1.0
echo '{ "expo": { "name": "app", "slug": "app", "scheme": "app", "platforms": ["ios", "android"] } }' > app.json
echo '{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["./src/*"] } } }' > jsconfig.json
echo "module.exports = { presets: ['babel-preset-expo'] };" > babel.config.js
cat > metro.config.js <<'J'
const config = require('expo/metro-config').getDefaultConfig(__dirname);
if (process.env.RENDER) config.serializer.getModulesRunBeforeMainModule = config.serializer.getPolyfills = () => [];
module.exports = process.env.WRAPPER ? require(process.env.WRAPPER).withBarrelBoost(config) : config;
J
for c in Header Due Chart Legacy; do echo "export * from './$c';"; done > src/components/index.js
cat > src/components/Header.js <<'J'
import { Appbar } from 'react-native-paper';
export const Header = ({ title }) => <Appbar.Header><Appbar.Content title={title} /></Appbar.Header>;
J
cat > src/components/Due.js <<'J'
import { StyleSheet, Text } from 'react-native';
import { addDays, format } from 'date-fns';
import { enGB } from 'date-fns/locale';
export const Due = () => <Text style={styles.due}>{format(addDays(new Date(2025, 0, 1), 2), 'PP', { locale: enGB })}</Text>;
const styles = StyleSheet.create({ due: { color: 'red' } });
J
cat > src/components/Chart.js <<'J'
import { StyleSheet } from 'react-native';
import { DataTable } from 'react-native-paper';
export const Chart = () => <DataTable style={styles.chart} testID="UNUSED_CHART" />;
const styles = StyleSheet.create({ chart: { flex: 1 } });
J
cat > src/components/Legacy.js <<'J'
import { memo } from 'react';
import { Text } from 'react-native';
export const Legacy = memo(() => <Text>UNUSED_LEGACY</Text>);
Legacy.displayName = 'Legacy';
J
cat > app/_layout.js <<'J'
import { Stack } from 'expo-router';
import { DefaultTheme, ThemeProvider } from '@react-navigation/native';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { GestureHandlerRootView } from 'react-native-gesture-handler';
import { PaperProvider } from 'react-native-paper';
const client = new QueryClient();
export default function Layout() {
  return <GestureHandlerRootView><QueryClientProvider client={client}><ThemeProvider value={DefaultTheme}>
    <PaperProvider><Stack /></PaperProvider></ThemeProvider></QueryClientProvider></GestureHandlerRootView>;
}
J
cat > app/index.js <<'J'
import { Link } from 'expo-router';
import { Ionicons } from '@expo/vector-icons';
import { faHouse } from '@fortawesome/free-solid-svg-icons';
import { useQuery } from '@tanstack/react-query';
import { debounce, groupBy } from 'lodash-es';
import { Camera, Heart } from 'lucide-react-native';
import { Button, Card } from 'react-native-paper';
import Animated, { FadeIn, useAnimatedStyle, useSharedValue, withSpring } from 'react-native-reanimated';
import Svg, { Path } from 'react-native-svg';
import { Due, Header } from '@/components';
export default function Home() {
  const { data = [] } = useQuery({ queryKey: ['a'], queryFn: async () => [1, 2] });
  const x = useSharedValue(0);
  const style = useAnimatedStyle(() => ({ opacity: withSpring(x.value) }));
  return <Animated.View entering={FadeIn} style={style}><Header title={Object.keys(groupBy(data)).join()} />
    <Card><Due /><Camera /><Heart /><Ionicons name="add" /><Svg><Path d={faHouse.icon[4]} /></Svg></Card>
    <Button onPress={debounce(() => { x.value = 1; }, 9)}>Go</Button><Link href="/">Home</Link></Animated.View>;
}
J
cat > render.js <<'J'
import { ExpoRoot } from 'expo-router';
import { SafeAreaProvider } from 'react-native-safe-area-context';
import { create } from 'react-test-renderer';
const metrics = { frame: { x: 0, y: 0, width: 400, height: 800 }, insets: { top: 0, right: 0, bottom: 0, left: 0 } };
const app = create(<SafeAreaProvider initialMetrics={metrics}><ExpoRoot context={require.context('./app')} location="/" /></SafeAreaProvider>);
// The header shows what a query has fetched.
setInterval(() => JSON.stringify(app.toJSON()).includes('"1,2"') && report(app.toJSON()), 500);
J
